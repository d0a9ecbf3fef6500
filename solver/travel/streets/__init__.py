"""Real streets: cutting an OpenStreetMap extract to a district, and routing on it with Valhalla."""

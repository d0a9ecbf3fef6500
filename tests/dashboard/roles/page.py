"""A stand-in for Dash's renderer, which builds a callback's request from what a page holds."""

import json

WILDCARDS = ["ALL"], ["MATCH"]


def callbacks_of(app):
    """Return the app's server-side callbacks, by names such as "pages.cover.make_cover"."""
    found = {}
    for output, spec in app.callback_map.items():
        if function := spec.get("callback"):
            name = f"{function.__module__.removeprefix('dashboard.')}.{function.__name__}"
            assert name not in found, f"Two callbacks are named {name}."
            found[name] = spec | {"key": output}
    return found


class Page:
    """The properties of a page's components, by their ids as text."""

    def __init__(self, components=None):
        self.components = dict(components or {})

    def copy(self):
        return Page(self.components)

    def set(self, identity, **properties):
        key = _as_text(identity)
        self.components[key] = self.components.get(key, {}) | properties

    def fill(self, values):
        """Set properties by "id.property". A value may be a function of the page."""
        for target, value in values.items():
            identity, _, name = target.rpartition(".")
            self.set(identity, **{name: value(self) if callable(value) else value})

    def take_in(self, answer):
        """Apply a callback's answer."""
        for part in "response", "sideUpdate":
            for identity, properties in answer.get(part, {}).items():
                self.set(identity, **properties)
                self.draw(properties)

    def draw(self, tree):
        """Add every component that has an id, anywhere in a layout's JSON."""
        if isinstance(tree, dict):
            if "namespace" in tree and "id" in tree["props"]:
                properties = dict(tree["props"])
                self.set(properties.pop("id"), **properties)
            tree = list(tree.values())
        for branch in tree if isinstance(tree, list) else ():
            self.draw(branch)

    def request(self, spec, pressed=None):
        """Return the JSON that calls a callback, triggered by `pressed` or else its first input."""
        page, trigger = self.copy(), spec["inputs"][0]
        changed = _as_text(pressed or trigger["id"])
        if trigger["property"] == "n_clicks" and (pressed or not changed.startswith("{")):
            page.set(changed, n_clicks=1)
        elif pressed:
            page.set(changed)
        outputs = spec["output"] if isinstance(spec["output"], list) else [spec["output"]]
        targets = [page._argument(output.to_dict()) for output in outputs]
        return {
            "output": spec["key"],
            "outputs": targets if isinstance(spec["output"], list) else targets[0],
            "inputs": [page._argument(each) for each in spec["inputs"]],
            "state": [page._argument(each) for each in spec["state"]],
            "changedPropIds": [f"{changed}.{trigger['property']}"],
        }

    def _argument(self, dependency):
        """Return one input, state or output, which is a list if its id is a pattern."""
        name, pattern = dependency["property"], _as_id(dependency["id"])
        identities = [pattern]
        if isinstance(pattern, dict) and any(part in WILDCARDS for part in pattern.values()):
            identities = [each for each in map(_as_id, self.components) if _fits(each, pattern)]
        arguments = [
            {
                "id": each,
                "property": name,
                "value": self.components.get(_as_text(each), {}).get(name),
            }
            for each in identities
        ]
        return arguments if '["ALL"]' in dependency["id"] else arguments[0]


def _as_text(identity):
    if isinstance(identity, str):
        return identity
    return json.dumps(identity, sort_keys=True, separators=(",", ":"))


def _as_id(text):
    return json.loads(text) if text.startswith("{") else text


def _fits(identity, pattern):
    if not isinstance(identity, dict) or identity.keys() != pattern.keys():
        return False
    return all(part in WILDCARDS or identity[key] == part for key, part in pattern.items())

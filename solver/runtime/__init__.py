"""What all long work needs: progress and stopping, threads, compiling, and files on disk."""

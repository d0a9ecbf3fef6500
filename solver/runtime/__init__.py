"""What all long work needs: progress and stopping, threads, compiled kernels, and safe writes."""

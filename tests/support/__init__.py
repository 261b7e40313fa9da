"""What the tests share. The benchmarks borrow from it too."""

"""What judges enter on their tablets."""

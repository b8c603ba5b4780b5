"""Ways to move through completions. They propose; `criteria` judges."""

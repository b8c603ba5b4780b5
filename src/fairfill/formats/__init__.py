"""Files in and out. A sheet passes through `cells`, `exports`, `roles`, `scales` and `layouts`, in that order."""

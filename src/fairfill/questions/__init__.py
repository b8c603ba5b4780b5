"""The questions that follow an answer. Each fixes a little more, and sees whether a completion remains."""

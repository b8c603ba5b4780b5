"""The public functions and classes. Here, and in the front ends, reading, solving and presenting meet."""

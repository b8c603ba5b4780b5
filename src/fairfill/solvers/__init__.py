"""The methods that decide a requirement. `portfolio` is the table of which runs when."""

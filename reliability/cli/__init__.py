"""The `relidb` command. Django and NumPy are imported inside the commands that need them."""

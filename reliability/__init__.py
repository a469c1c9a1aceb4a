"""The site: settings, URLs, the `relidb` command, accounts and file exchange."""

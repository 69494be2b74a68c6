"""The plain data that commands return and files hold. It opens no file and asks no query."""

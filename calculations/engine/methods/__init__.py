"""One module for each study method, named after it and defining `METHOD`. Nothing else lists them."""

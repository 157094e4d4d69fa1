"""The parts of the HTML page. They import Matplotlib and Jinja2, so they load on use."""

"""The ways in: command line, file formats, HTTP service and pages."""

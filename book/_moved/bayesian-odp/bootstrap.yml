the-bootstrap: the-odp-bootstrap

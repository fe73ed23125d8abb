why-it-holds: deriving-the-formula

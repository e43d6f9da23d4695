"""What the commands do. An action names what it needs by the types of its parameters."""

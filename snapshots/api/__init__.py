"""What scripts and notebooks call: it checks their arguments, and gives readable objects back."""

"""What a packing is: its contacts, symmetry, shells, local order, porosity and exact digits."""

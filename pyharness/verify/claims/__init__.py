"""What the authors asserted, measured on seeded families of problems."""

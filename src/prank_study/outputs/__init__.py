"""What every step shares to write and read results/: tables, figures and stored stages."""

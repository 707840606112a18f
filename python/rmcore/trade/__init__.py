"""Trade studies: what the system figures would be if parameters were different (DAIS § IV)."""

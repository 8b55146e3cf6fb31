"""Where signals come from: users' files and tables, public archives, and the simulator."""

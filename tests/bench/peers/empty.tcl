# Start-up time

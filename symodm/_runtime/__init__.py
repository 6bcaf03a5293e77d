"""What every computation needs: errors, memory, the cache, progress, executors and safe writing."""

"""What should I hold across all countries and industries, and what must I trade?"""

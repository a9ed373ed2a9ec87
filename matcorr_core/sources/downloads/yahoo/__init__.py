"""Sector portfolios built from Yahoo's stock prices, through yfinance."""

"""Scour at bridges: pier reliability, risk ranking and the hydrology behind them."""

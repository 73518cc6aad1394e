"""Daily settlement under the Clearing Rules of the Shanghai Futures Exchange."""

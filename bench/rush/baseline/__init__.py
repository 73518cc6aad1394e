"""What the rush is measured against: a stock Django REST framework view that stores a bid."""

from django.db import models


class Bid(models.Model):
    lot = models.IntegerField()
    sender = models.ForeignKey("auth.User", models.PROTECT)
    price = models.DecimalField(max_digits=22, decimal_places=2)
    received_at = models.DateTimeField(auto_now_add=True)

    def __str__(self) -> str:
        return str(self.pk)

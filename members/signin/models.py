from django.db import models

from members.models import User


class Guard(models.Model):
    """What protects an account beside its password. Checks of one account take turns on it."""

    user = models.OneToOneField(User, models.CASCADE, primary_key=True, related_name="guard")
    encrypted_key = models.TextField(blank=True)
    last_step = models.BigIntegerField(default=-1)
    recovery_digests = models.JSONField(default=list, blank=True)
    wrong_passwords = models.PositiveIntegerField(default=0)
    last_wrong_password_at = models.DateTimeField(null=True, blank=True)
    wrong_codes = models.PositiveIntegerField(default=0)
    link_digest = models.CharField(max_length=64, blank=True, db_index=True)
    link_expires_at = models.DateTimeField(null=True, blank=True)

    def __str__(self) -> str:
        return self.user.username

    @classmethod
    def held_for(cls, user: User) -> "Guard":
        """Locked until the transaction ends, with the account as it then is."""
        cls.objects.get_or_create(user_id=user.pk)
        return cls.objects.select_for_update().get(user_id=user.pk)

    @property
    def is_enrolled(self) -> bool:
        return bool(self.encrypted_key)


class Tally(models.Model):
    """How often one address has sent one form, in a window that began with the first time."""

    key = models.CharField(max_length=200, primary_key=True)
    count = models.PositiveIntegerField()
    ends_at = models.DateTimeField(db_index=True)

    def __str__(self) -> str:
        return self.key

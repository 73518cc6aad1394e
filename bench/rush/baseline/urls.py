from django.urls import path
from rest_framework import generics, serializers

from bench.rush.baseline.models import Bid


class BidSerializer(serializers.ModelSerializer):
    class Meta:
        model = Bid
        fields = ("id", "lot", "sender", "price", "received_at")
        read_only_fields = ("lot", "sender")


class Bids(generics.CreateAPIView):
    serializer_class = BidSerializer

    def perform_create(self, serializer: serializers.BaseSerializer) -> None:
        serializer.save(sender=self.request.user, lot=self.kwargs["lot"])


urlpatterns = [path("api/v1/lots/<int:lot>/bids/", Bids.as_view())]

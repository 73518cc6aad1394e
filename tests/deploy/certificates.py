"""A certificate authority of the test's own."""

from datetime import UTC, datetime, timedelta

from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.serialization import Encoding, NoEncryption, PrivateFormat

NOW, DAY = datetime.now(UTC), timedelta(days=1)


class Authority:
    def __init__(self, name):
        self.name = x509.Name.from_rfc4514_string(f"CN={name}")
        self.key = ec.generate_private_key(ec.SECP256R1())
        self.revoked = []
        self.pem = self._sign(self.name, self.key, is_authority=True).public_bytes(Encoding.PEM)

    def issue(self, path, subject, *, revoked=False):
        """Writes the certificate and its key into one file."""
        key = ec.generate_private_key(ec.SECP256R1())
        certificate = self._sign(x509.Name.from_rfc4514_string(subject), key)
        if revoked:
            entry = x509.RevokedCertificateBuilder(certificate.serial_number, NOW - DAY)
            self.revoked.append(entry.build())
        secret = key.private_bytes(Encoding.PEM, PrivateFormat.PKCS8, NoEncryption())
        path.write_bytes(certificate.public_bytes(Encoding.PEM) + secret)

    def revocations(self):
        listed = x509.CertificateRevocationListBuilder(
            self.name, NOW - DAY, NOW + DAY, [], self.revoked
        )
        return listed.sign(self.key, hashes.SHA256()).public_bytes(Encoding.PEM)

    def _sign(self, subject, key, *, is_authority=False):
        serial, valid = x509.random_serial_number(), (NOW - DAY, NOW + DAY)
        return (
            x509.CertificateBuilder(self.name, subject, key.public_key(), serial, *valid)
            .add_extension(x509.BasicConstraints(is_authority, None), critical=True)
            .add_extension(x509.SubjectAlternativeName([x509.DNSName("localhost")]), critical=False)
            .sign(self.key, hashes.SHA256())
        )

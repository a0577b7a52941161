"""A fabric's certificates. python-cryptography makes and signs them as X.509, and they are then written in TLV."""
import os
from datetime import datetime, timedelta

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec, utils
from cryptography.hazmat.primitives.kdf.hkdf import HKDF
from tlv import Pairs, encode

NODE, INTERMEDIATE, ROOT, FABRIC, TAG = 17, 19, 20, 21, 22
EPOCH = datetime(2000, 1, 1)
ECDSA = ec.ECDSA(hashes.SHA256())


def hkdf(secret, salt, info, size=16):
    return HKDF(hashes.SHA256(), size, salt, info.encode()).derive(secret)


def new_key():
    return ec.generate_private_key(ec.SECP256R1())


def point_of(key):
    return key.public_bytes(serialization.Encoding.X962, serialization.PublicFormat.UncompressedPoint)


def raw(signature):
    return b"".join(part.to_bytes(32, "big") for part in utils.decode_dss_signature(signature))


def name_of(attributes):
    return x509.Name(x509.NameAttribute(x509.ObjectIdentifier(f"1.3.6.1.4.1.37244.1.{tag - 16}"),
                                        f"{value:0{8 if tag == TAG else 16}X}") for tag, value in attributes)


def certify(subject, key, issuer, issuer_key, end=datetime(2060, 1, 1)):
    is_node = subject[0][0] == NODE
    ids = [x509.SubjectKeyIdentifier.from_public_key(each).digest for each in (key, issuer_key.public_key())]
    start = EPOCH + timedelta(days=366, seconds=61)
    builder = x509.CertificateBuilder(name_of(issuer), name_of(subject), key, 0x1234, start, end)
    builder = builder.add_extension(x509.BasicConstraints(not is_node, None), True)
    builder = builder.add_extension(x509.KeyUsage(is_node, *[False] * 4, not is_node, not is_node, False, False), True)
    extensions = [(1, {1: not is_node}), (2, 0x01 if is_node else 0x60)]
    if is_node:
        purposes = x509.ExtendedKeyUsageOID.CLIENT_AUTH, x509.ExtendedKeyUsageOID.SERVER_AUTH
        builder = builder.add_extension(x509.ExtendedKeyUsage(purposes), True)
        extensions.append((3, [2, 1]))
    builder = builder.add_extension(x509.SubjectKeyIdentifier(ids[0]), False)
    signed = builder.add_extension(x509.AuthorityKeyIdentifier(ids[1], None, None), False).sign(issuer_key,
                                                                                                hashes.SHA256())
    times = [int((time - EPOCH).total_seconds()) for time in (start, end)]
    return encode({1: b"\x12\x34", 2: 1, 3: Pairs(issuer), 4: times[0], 5: times[1], 6: Pairs(subject), 7: 1, 8: 1,
                   9: point_of(key), 10: Pairs(extensions + [(4, ids[0]), (5, ids[1])]), 11: raw(signed.signature)})


class Authority:
    """Its nodes' certificates come from an intermediate one."""
    DEVICE, ADMINISTRATOR = 0xD0, 0xA0

    def __init__(self, fabric=1):
        self.fabric, self.epoch_key = fabric, os.urandom(16)
        self.root_key, self.key, self.name = new_key(), new_key(), [(INTERMEDIATE, 2)]
        self.root = certify([(ROOT, 1)], self.root_key.public_key(), [(ROOT, 1)], self.root_key)
        self.intermediate = certify(self.name, self.key.public_key(), [(ROOT, 1)], self.root_key)
        self.root_point = point_of(self.root_key.public_key())
        compressed = hkdf(self.root_point[1:], fabric.to_bytes(8, "big"), "CompressedFabric", 8)
        self.protection_key = hkdf(self.epoch_key, compressed, "GroupKey v1.0")

    def certify(self, key, node, tags=(), fabric=None, **options):
        subject = [(NODE, node), (FABRIC, fabric or self.fabric), *((TAG, tag) for tag in tags)]
        return certify(subject, key, self.name, self.key, **options)

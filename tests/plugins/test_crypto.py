"""The crypto pack against the openssl command."""
import base64
import subprocess

from running import ProgramTest


def openssl(*arguments, data=None):
    return subprocess.run(["openssl", *arguments], input=data, capture_output=True, check=True).stdout


class CryptoTest(ProgramTest):
    def test_openssl_decrypts_what_rsa_encrypts(self):
        key = self.folder / "key.pem"
        openssl("genrsa", "-out", key, "2048")
        modulus = bytes.fromhex(openssl("rsa", "-in", key, "-noout", "-modulus").decode().removeprefix("Modulus="))
        encoded = base64.urlsafe_b64encode(modulus).decode().rstrip("=")
        call = f'print(rsaEncrypt("{encoded}", "AQAB", "open sesame", out)); printStr(out);'
        length, first, _, second = self.run_main(f"char out[513]; {call} {call}", "--virtual-time")
        self.assertEqual(length, "512")
        self.assertEqual(openssl("pkeyutl", "-decrypt", "-inkey", key, data=bytes.fromhex(first)), b"open sesame")
        self.assertNotEqual(first, second, "the padding is random, also in virtual time")

"""An OpenID Connect provider on loopback, which signs in whoever types an address."""

import json
import threading
import time
from contextlib import contextmanager
from html import escape
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlencode, urlsplit

from joserfc import jwt
from joserfc.jwk import RSAKey


@contextmanager
def provider():
    """Gives the address of its metadata."""
    key, asked = RSAKey.generate_key(2048, auto_kid=True), []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            address = urlsplit(self.path)
            query = dict(parse_qsl(address.query))
            if address.path == "/authorize":
                kept = "".join(
                    f'<input type="hidden" name="{escape(k)}" value="{escape(v)}">' for k, v in query.items()
                )
                self.reply(f'<form action="/back">{kept}<input name="email" aria-label="Address"></form>', "text/html")
            elif address.path == "/back":
                asked.append(query)
                self.send_response(302)
                back = urlencode({"code": len(asked) - 1, "state": query["state"]})
                self.send_header("Location", f"{query['redirect_uri']}?{back}")
                self.end_headers()
            elif address.path == "/keys":
                self.reply(json.dumps({"keys": [key.as_dict(private=False)]}))
            else:
                ends = {"authorization_endpoint": "authorize", "token_endpoint": "token", "jwks_uri": "keys"}
                self.reply(json.dumps({"issuer": url} | {name: f"{url}/{path}" for name, path in ends.items()}))

        def do_POST(self):
            query = asked[int(dict(parse_qsl(self.rfile.read(int(self.headers["Content-Length"])).decode()))["code"])]
            claims = {"iss": url, "aud": query["client_id"], "sub": query["email"], "email": query["email"]}
            claims |= {"nonce": query["nonce"], "iat": int(time.time()), "exp": int(time.time()) + 600}
            token = jwt.encode({"alg": "RS256", "kid": key.kid}, claims, key)
            self.reply(json.dumps({"access_token": "none", "token_type": "Bearer", "id_token": token}))

        def reply(self, text, kind="application/json"):
            self.send_response(200)
            self.send_header("Content-Type", kind)
            self.end_headers()
            self.wfile.write(text.encode())

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        url = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"{url}/metadata"
        finally:
            server.shutdown()

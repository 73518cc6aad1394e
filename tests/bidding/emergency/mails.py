from email.message import EmailMessage
from email.policy import SMTP

from bidding.emergency import specimen


def scan(text="a form"):
    return specimen.draw([text])


def mail(*scans, sender="traderA@example.invalid", subject="Emergency bid", name="form.png"):
    """Its Date header lies, as any sender's may."""
    message = EmailMessage(SMTP)
    message["From"], message["Subject"] = f"Trading desk <{sender}>", subject
    message["Date"] = "Mon, 01 Jan 2001 00:00:00 +0000"
    message.set_content("Our form is attached.")
    for content in scans:
        message.add_attachment(content, "application", "octet-stream", filename=name)
    return message.as_bytes()

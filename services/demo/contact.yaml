title: Contact us
fields:
  email: { label: E-mail address, type: email, required: true }
  message: { label: Message, multiline: true, required: true }
keep: 90d
notify: { to: owner@example.org, replyTo: email, subject: "Message from ${email}" }

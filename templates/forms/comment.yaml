# A second example, served at /forms/comment. It edits an XML template, where ticket.yaml writes a body.
title: { en: Add a comment, de: Kommentar schreiben, pl: Dodaj komentarz }
target: blog
method: post
path: [comments]
template: template:comment.xml
profile: blog

fields:
  name:
    label: { en: Your name, de: Ihr Name, pl: Twoje imię }
    required: true
    maxLength: 80
    autocomplete: name
  body:
    label: { en: Comment, de: Kommentar, pl: Komentarz }
    required: true
    maxLength: 2000
    multiline: true
  tags:
    label: { en: Tags, de: Schlagwörter, pl: Tagi }
    tooltip: { en: Put commas between them., de: Mit Kommas trennen., pl: Oddziel je przecinkami. }
  notify:
    type: checkbox
    label: { en: Tell me about replies, de: Über Antworten benachrichtigen, pl: Powiadom mnie o odpowiedziach }
  email:
    type: email
    label: { en: E-mail address, de: E-Mail-Adresse, pl: Adres e-mail }
    autocomplete: email
    visible: { when: notify }
    required: true

operations:
  - { action: set, attribute: authorName, field: name }
  - { action: set, attribute: body, field: body }
  - { action: addChild, attribute: author, field: email, template: "<email>${value}</email>" }
  - { action: addChild, attribute: entry, field: tags, separator: ",;", template: '<category term="${value}"/>' }
  - { action: get, attribute: id }

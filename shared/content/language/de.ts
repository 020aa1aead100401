import type { Catalogue } from './catalogue.ts';

export const de: Catalogue = {
  rules: {
    required:
      '{type, select, group {Füllen Sie mindestens eine Zeile aus.} checkbox {Setzen Sie hier ein Häkchen.} choice {Wählen Sie eine Option.} file {Wählen Sie eine Datei.} other {Füllen Sie dieses Feld aus.}}',
    character: 'Entfernen Sie das unsichtbare Steuerzeichen.',
    letters: 'Verwenden Sie nur Buchstaben und Leerzeichen.',
    lettersAndDigits: 'Verwenden Sie nur Buchstaben, Ziffern und Leerzeichen.',
    integer: 'Geben Sie eine ganze Zahl ein.',
    number: 'Geben Sie eine Zahl ein, etwa {example}.',
    ambiguous: 'Das kann {whole} oder {fraction} bedeuten. Geben Sie ein, was Sie meinen.',
    places:
      'Verwenden Sie {exact, select, true {genau} other {höchstens}} {places, plural, one {# Nachkommastelle} other {# Nachkommastellen}}.',
    min: '{type, select, dateTime {Geben Sie {min} oder einen späteren Zeitpunkt ein.} date {Geben Sie den {min} oder ein späteres Datum ein.} other {Geben Sie mindestens {min} ein.}}',
    max: '{type, select, dateTime {Geben Sie {max} oder einen früheren Zeitpunkt ein.} date {Geben Sie den {max} oder ein früheres Datum ein.} other {Geben Sie höchstens {max} ein.}}',
    email: 'Geben Sie eine E-Mail-Adresse ein, etwa name@example.org.',
    date: 'Geben Sie ein gültiges Datum in der Form {format} ein.',
    time: 'Geben Sie eine Uhrzeit ein, etwa 13:30.',
    dateTime: 'Geben Sie ein gültiges Datum mit Uhrzeit ein, etwa 2030-01-31 13:30.',
    offset:
      'Geben Sie die Ortszeit ein, ohne Z oder Zeitverschiebung dahinter. Dieses Feld hat keine Zeitzone, in die sie sich umrechnen ließe.',
    skippedTime:
      'Diese Uhrzeit gibt es an dem Tag nicht, weil die Uhren vorgestellt werden. Geben Sie eine andere ein.',
    postcode: 'Geben Sie eine fünfstellige Postleitzahl ein.',
    phone: 'Geben Sie eine Telefonnummer ein, zum Beispiel +49 30 23125 000.',
    url: 'Geben Sie eine Webadresse ohne Leerzeichen ein, zum Beispiel example.org.',
    ipv4: 'Geben Sie eine IPv4-Adresse ein, etwa 192.0.2.1.',
    choice: 'Wählen Sie aus den angebotenen Optionen.',
    minLength: 'Verwenden Sie mindestens {minLength, number} Zeichen.',
    maxLength: 'Verwenden Sie höchstens {maxLength, number} Zeichen.',
    maxLines: 'Verwenden Sie höchstens {maxLines, plural, one {# Zeile} other {# Zeilen}}.',
    pattern: 'Die Eingabe hat nicht die erwartete Form.',
    regexp: 'Die Eingabe hat nicht die erwartete Form.',
    file: '{type, select, file {Senden Sie hier eine Datei.} other {Senden Sie hier Text, keine Datei.}}',
    accept: 'Wählen Sie eine Datei dieses Typs: {accept}.',
    maxSize: 'Wählen Sie eine Datei von höchstens {maxSize}.',
    maxFiles: 'Wählen Sie höchstens {maxFiles, plural, one {# Datei} other {# Dateien}}.',
    minRows: 'Füllen Sie mindestens {minRows, plural, one {# Zeile} other {# Zeilen}} aus.',
    maxRows: 'Füllen Sie höchstens {maxRows, plural, one {# Zeile} other {# Zeilen}} aus.',
    segment: 'Dieser Wert kann nicht Teil einer Adresse sein.',
    boolean: 'Geben Sie true oder false ein.',
    header: 'Verwenden Sie nur Buchstaben ohne Umlaute und Akzente, Ziffern und Satzzeichen, in einer Zeile.',
    schema:
      'Diese Angabe kann nicht angenommen werden. Prüfen Sie sie, auch im Zusammenhang mit Ihren anderen Angaben.',
  },
  page: {
    submit: 'Senden',
    sending: 'Wird gesendet …',
    summary: 'Bitte prüfen Sie Ihre Angaben',
    error: 'Fehler',
    thanks: 'Vielen Dank',
    success: 'Ihre Angaben sind eingegangen.',
    continue: 'Weiter',
    failedTitle: 'Das hat nicht geklappt',
    failed: 'Ihre Angaben wurden nicht angenommen, stehen aber noch hier.',
    invalid:
      'Ihre Angaben können so nicht weitergegeben werden, und es wurde nichts gesendet. Bitte wenden Sie sich an den Betreiber dieser Website.',
    unconfirmed:
      'Wir konnten nicht bestätigen, dass Ihre Angaben angekommen sind. Sie stehen noch hier; erneutes Senden kann sie doppelt übermitteln.',
    partial:
      'Ihre Eingaben wurden nur zum Teil ausgeführt. Wenn Sie sie ändern und erneut senden, wird dieser Teil möglicherweise doppelt ausgeführt.',
    conflict:
      'Sie haben dieses Formular schon mit anderen Angaben gesendet. Senden Sie es erneut, um auch diese zu übermitteln.',
    alreadySent:
      'Dies wurde bereits so weitergeleitet, wie Sie es zuerst eingegeben haben, und lässt sich hier nicht ändern. Geben Sie es wie zuvor ein, und senden Sie erneut.',
    changed:
      'Jemand hat diesen Eintrag geändert, seit Sie ihn geöffnet haben. Ihre Angaben stehen noch hier: Kopieren Sie, was Sie brauchen, und öffnen Sie die Seite neu.',
    queuedTitle: 'Gespeichert',
    queued: 'Ihre Angaben sind gespeichert und werden weitergeleitet. Sie müssen sie nicht erneut senden.',
    checkAgain: 'Stand prüfen',
    uncertain:
      'Ihre Angaben sind gespeichert, aber die Weiterleitung ist nicht bestätigt. Senden Sie sie nicht erneut: Sie werden geprüft.',
    undelivered: 'Ihre Angaben konnten nicht weitergeleitet werden. Sie bleiben gespeichert.',
    addRow: 'Zeile hinzufügen',
    removeRow: 'Diese Zeile entfernen',
    goBack: 'Mit der Zurück-Taste Ihres Browsers kommen Sie zu Ihren Eingaben.',
    offline: 'Die Verbindung ist fehlgeschlagen. Ihre Angaben stehen noch hier; versuchen Sie es erneut.',
    spam: 'Wir konnten nicht erkennen, dass ein Mensch dies gesendet hat. Warten Sie kurz und senden Sie es erneut.',
    needsScript: 'Dieses Formular braucht JavaScript für die Spam-Prüfung.',
    choose: 'Bitte wählen …',
    chooseFileAgain: 'Wählen Sie die Datei erneut: Browser behalten sie nicht.',
    help: 'Hilfe',
    timeZone: 'Zeitzone',
  },
  dateLetters: { Y: 'J', M: 'M', D: 'T' },
};

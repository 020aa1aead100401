#!/bin/sh
# Starts $CHROMIUM without the address bar's pop-ups, which take over a second of CPU in each new context.
# A second --disable-features would replace Playwright's list, so they are added to it.
for word; do
  shift
  case $word in --disable-features=*) word="$word,WebUIOmniboxPopup,WebUIOmniboxAimPopup" ;; esac
  set -- "$@" "$word"
done
exec "$CHROMIUM" "$@"

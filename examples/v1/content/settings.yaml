report-timezone: Europe/Berlin
site-name: Lantern Tea

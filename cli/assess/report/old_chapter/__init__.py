"""Last year's chapter, in Word, R Markdown or Quarto, as a chapter of ours."""

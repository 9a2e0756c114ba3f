"""Reading R Markdown and Quarto, with no R."""

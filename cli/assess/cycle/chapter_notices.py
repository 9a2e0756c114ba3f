"""The warnings of an author's text, which change with that text though nothing is refitted."""

from dataclasses import replace
from functools import partial

from assess.config.accept import UNMATCHED, judged
from assess.config.load import Config
from assess.report.chapter import gaps, typed_limits, undescribed_images
from assess.report.chapter.our_names import is_made
from assess.report.chapter.source import all_prose_of
from assess.report.redaction import redacted
from assess.results.results import Results


def with_chapter_notices(results: Results, config: Config) -> Results:
    """Those of today's text take the place of any that the results had."""
    texts = all_prose_of(config.settings.report, results.attachments)
    replaced = (gaps.CODE, typed_limits.CODE, undescribed_images.CODE, UNMATCHED)
    notices = [each for each in results.notices if each.code not in replaced]
    if texts:
        shown = redacted(results)
        notices += gaps.gap_notices(texts, partial(is_made, shown))
        notices += typed_limits.typed_notices(shown, texts)
        notices += undescribed_images.image_notices(texts)
    return replace(results, notices=judged(notices, config.settings.accept, config.place))

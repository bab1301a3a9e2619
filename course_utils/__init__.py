"""Loaders, drawing and glue for NLP Workbook. The algorithms are in the notebooks."""

from .chapters import load_chapter
from .charts import bar_chart, heat_map, line_chart
from .checkpoints import load_checkpoint, save_checkpoint
from .corpora import (
    Splits,
    load_analogies,
    load_birkbeck,
    load_health_tweets,
    load_news,
    load_plurals,
    load_roles,
    load_sentiment,
    load_similarities,
    load_tagged,
    load_translations,
    load_treebank,
    load_typos,
    load_word_counts,
)
from .diagrams import draw_matrices, draw_phrases, draw_trees
from .errors import DownloadError, InputError
from .exercises import Verdict, check, check_function, seal, sealed
from .figures import (
    BLUE,
    GREEN,
    GREY,
    ORANGE,
    Picture,
    axes,
    label_text,
    panels,
    picture,
    use_style,
)
from .labelled_files import read_labelled
from .markup import Markup, chips, highlight, note, table
from .paths import sample_path
from .patterns import check_pattern, find_matches, find_spans
from .pretrained import load_vectors
from .progress_bars import progress
from .saving import write_text
from .tagged_files import read_tagged
from .text_files import read_text
from .uploads import upload
from .vector_files import read_vectors, write_vectors
from .widgets import log_slider, menu, play, slider, text_box, tick_box

__all__ = [
    "BLUE",
    "DownloadError",
    "GREEN",
    "GREY",
    "InputError",
    "Markup",
    "ORANGE",
    "Picture",
    "Splits",
    "Verdict",
    "axes",
    "bar_chart",
    "check",
    "check_function",
    "check_pattern",
    "chips",
    "draw_matrices",
    "draw_phrases",
    "draw_trees",
    "find_matches",
    "find_spans",
    "heat_map",
    "highlight",
    "label_text",
    "line_chart",
    "load_analogies",
    "load_birkbeck",
    "load_chapter",
    "load_checkpoint",
    "load_health_tweets",
    "load_news",
    "load_plurals",
    "load_roles",
    "load_sentiment",
    "load_similarities",
    "load_tagged",
    "load_translations",
    "load_treebank",
    "load_typos",
    "load_vectors",
    "load_word_counts",
    "log_slider",
    "menu",
    "note",
    "panels",
    "picture",
    "play",
    "progress",
    "read_labelled",
    "read_tagged",
    "read_text",
    "read_vectors",
    "sample_path",
    "save_checkpoint",
    "seal",
    "sealed",
    "slider",
    "table",
    "text_box",
    "tick_box",
    "upload",
    "use_style",
    "write_text",
    "write_vectors",
]

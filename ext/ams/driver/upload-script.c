/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Reads a Python script of the vendor's Jetson kit, without running it. Its
 * initSensor() has the sensor's writes, and resetSensor() the board's. A
 * statement whose effect cannot be told from its text is an error. */

#include "config.h"

#include "upload-parser.h"

#include <math.h>
#include <string.h>

#define DEFAULT_FUNCTION "initSensor"
#define MAX_STATEMENT_BYTES 1000

#define WRITE "imager\\.write *\\( *(\\w+) *, *(\\w+) *\\)"
#define IS_REVISION "rev *== *([12])"

typedef struct {
  GstAmsUploadParser *common;
  GMatchInfo *match; /* of the statement being read */
  gsize body_indent;
  guint block_revision; /* of the `if` or `else` that is open, or 0 */
  gboolean talks_to_board;
  gboolean has_returned;
} Script;

static GstAmsWord
get_group (Script *script, gint group)
{
  gint start = 0, end = 0;

  g_match_info_fetch_pos (script->match, group, &start, &end);
  return (GstAmsWord){ g_match_info_get_string (script->match) + start,
    end - start };
}

static guint
get_revision (Script *script, gint group)
{
  return *get_group (script, group).start - '0';
}

static guint
other_revision (guint revision)
{
  return revision == 1 ? 2 : 1;
}

static gboolean
refuse (Script *script, const gchar *text)
{
  return gst_ams_parser_fail_word (script->common, gst_ams_word_of (text),
      "cannot be followed without running the script. Replace it with plain "
      "imager.write(address, value) lines.");
}

static gboolean
refuse_inside_block (Script *script)
{
  return !script->common->only_revision ||
      refuse (script, g_match_info_get_string (script->match));
}

static gboolean
add_write (Script *script, gint group)
{
  return script->talks_to_board ||
      gst_ams_parser_add_write (script->common, GST_AMS_UPLOAD_WRITE,
          get_group (script, group), get_group (script, group + 1));
}

static gboolean
on_write (Script *script)
{
  return add_write (script, 1);
}

static gboolean
on_either_write (Script *script)
{
  if (!refuse_inside_block (script))
    return FALSE;
  script->common->only_revision = get_revision (script, 3);
  if (!add_write (script, 1))
    return FALSE;
  script->common->only_revision = other_revision (get_revision (script, 3));
  return add_write (script, 4);
}

static gboolean
on_if (Script *script)
{
  script->block_revision = get_revision (script, 1);
  return refuse_inside_block (script);
}

static gboolean
on_else (Script *script)
{
  if (!script->block_revision)
    return refuse (script, "else:");
  script->block_revision = other_revision (script->block_revision);
  return refuse_inside_block (script);
}

/* Type 1 has 16-bit addresses and 8-bit values. The board's chips have not. */
static gboolean
on_type (Script *script)
{
  script->talks_to_board = !gst_ams_word_is (get_group (script, 1), "1");
  return refuse_inside_block (script);
}

static gboolean
on_wait (Script *script)
{
  gdouble delay_ms = g_ascii_strtod (get_group (script, 2).start, NULL) *
      (gst_ams_word_is (get_group (script, 1), "time.sleep") ? 1000 : 1);

  return gst_ams_parser_add_delay (script->common,
      (guint) fmin (ceil (delay_ms), G_MAXUINT16));
}

static gboolean
on_return (Script *script)
{
  script->has_returned = TRUE;
  return refuse_inside_block (script);
}

static const struct {
  const gchar *pattern;
  gboolean (*read) (Script *script); /* NULL if it changes no register */
} statements[] = {
  { WRITE, on_write },
  { WRITE " if " IS_REVISION " else " WRITE, on_either_write },
  { "if " IS_REVISION " *:", on_if },
  { "else *:", on_else },
  { "imager\\.type *\\( *(\\d) *\\)", on_type },
  { "(imager\\.wait|time\\.sleep) *\\( *(\\d*\\.?\\d+(?:[eE]-?\\d+)?) *\\)",
      on_wait },
  { "return *\\(? *\\w* *\\)?", on_return },
  { "imager\\.(read|setSensorI2C|disablePrint|enablePrint) *\\([\\w. ]*\\)" },
  { "imager\\.setDelay *\\( *0 *\\)|print *\\([^()]*\\)|pass|import \\w+" },
  /* The driver identifies the chip and restores its calibration itself. */
  { "(rev *= *get_sensor_revision|checkSensor|calc_glob|trim_restore) "
    "*\\([\\w, ]*\\)" },
};

static gboolean
read_statement (Script *script, GPtrArray *patterns, const gchar *line)
{
  gsize indent = strspn (line, " \t");
  const gchar *text = line + indent;

  if (!script->body_indent && !script->common->has_write)
    script->body_indent = indent;
  if (indent <= script->body_indent && !g_str_has_prefix (text, "else"))
    script->block_revision = 0;
  script->common->only_revision =
      indent > script->body_indent ? script->block_revision : 0;

  for (guint i = 0; i < patterns->len && strlen (text) <= MAX_STATEMENT_BYTES;
       i++) {
    g_autoptr (GMatchInfo) match = NULL;

    if (g_regex_match (patterns->pdata[i], text, 0, &match)) {
      script->match = match;
      return !statements[i].read || statements[i].read (script);
    }
  }
  return refuse (script, text);
}

/* Removes comments and strings. `open` is the quotes of a string of several
 * lines that has not ended, or NULL. */
static void
strip_line (gchar *line, const gchar **open)
{
  static const gchar *const quotes[] = { "\"\"\"", "'''", "\"", "'" };
  gchar *out = line;

  for (const gchar *p = line; *p && (*open || *p != '#');) {
    if (*open && g_str_has_prefix (p, *open)) {
      p += strlen (*open);
      *open = NULL;
    } else if (*open) {
      p += p[0] == '\\' && p[1] ? 2 : 1;
    } else if (*p == '"' || *p == '\'') {
      *open = quotes[(*p == '\'') + (p[1] == *p && p[2] == *p ? 0 : 2)];
      p += strlen (*open);
    } else {
      *out++ = *p++;
    }
  }
  *out = '\0';
  g_strchomp (line);
  if (*open && strlen (*open) == 1)
    *open = NULL;
}

gboolean
gst_ams_lines_are_script (gchar **lines)
{
  for (; *lines; lines++) {
    if (g_str_has_prefix (*lines + strspn (*lines, " \t"), "imager.write"))
      return TRUE;
  }
  return FALSE;
}

static gboolean
defines (const gchar *line, const gchar *function)
{
  const gchar *name = line + strlen ("def ");

  return g_str_has_prefix (line, "def ") && g_str_has_prefix (name, function) &&
      (name[strlen (function)] == '(' || name[strlen (function)] == ' ');
}

static GPtrArray *
compile_patterns (void)
{
  GPtrArray *patterns =
      g_ptr_array_new_with_free_func ((GDestroyNotify) g_regex_unref);

  for (guint i = 0; i < G_N_ELEMENTS (statements); i++) {
    g_autofree gchar *whole =
        g_strdup_printf ("^(?:%s) *;?$", statements[i].pattern);

    g_ptr_array_add (patterns, g_regex_new (whole, 0, 0, NULL));
  }
  return patterns;
}

gboolean
gst_ams_parser_read_script (GstAmsUploadParser *parser, gchar **lines,
    const gchar *function)
{
  g_autoptr (GPtrArray) patterns = compile_patterns ();
  const gchar *name = function ? function : DEFAULT_FUNCTION;
  Script script = { parser };
  gboolean has_functions = FALSE;
  const gchar *open = NULL;
  guint first = 0;

  for (guint i = 0; lines[i]; i++) {
    if (!open)
      parser->line = i + 1;
    strip_line (lines[i], &open);
    has_functions |= g_str_has_prefix (lines[i], "def ");
    if (defines (lines[i], name))
      first = i + 1;
  }
  if (open)
    return gst_ams_parser_fail (parser,
        "The string that begins here never ends. Close it.");
  if (!first && (has_functions || function)) {
    g_set_error (parser->error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
        "%s has no function %s. Use a script from the kit's config_files, or "
        "set init-table to the function that has the sensor's writes.",
        parser->upload->name, name);
    return FALSE;
  }

  for (guint i = first; lines[i] && !script.has_returned; i++) {
    parser->line = i + 1;
    if (!*lines[i])
      continue;
    if (first && !g_ascii_isspace (*lines[i]))
      return !g_str_has_prefix (lines[i], "imager.") ||
          gst_ams_parser_fail (parser,
              "This line is outside the function. Indent it.");
    if (!read_statement (&script, patterns, lines[i]))
      return FALSE;
  }
  return TRUE;
}

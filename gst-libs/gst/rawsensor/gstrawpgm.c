/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "gstrawpgm.h"
#include "gstrawinfo.h"
#include "gstrawtext.h"

#include <string.h>

#define UTF8_BOM "\xEF\xBB\xBF"
#define NUMBER_LIMIT 99999999

typedef enum {
  EXPECT_P,
  EXPECT_KIND,
  EXPECT_WIDTH,
  EXPECT_HEIGHT,
  EXPECT_MAXVAL,
  EXPECT_SAMPLES,
} Expect;

struct _GstRawPgmReader {
  GstRawPgm pgm;
  Expect expect;
  gboolean binary;
  guint n_pictures;
  gsize n_counts;
  gsize capacity;

  guint8 previous; /* the last byte of text */
  gboolean uses_crlf;
  gboolean in_comment;
  gboolean in_number; /* for P5: the high byte of a sample has come */
  guint number;
  GString *comments;
};

static gboolean fail (GError **error, const gchar *format, ...)
    G_GNUC_PRINTF (2, 3);

static gboolean
fail (GError **error, const gchar *format, ...)
{
  va_list args;

  va_start (args, format);
  g_propagate_error (error,
      g_error_new_valist (GST_STREAM_ERROR, GST_STREAM_ERROR_DECODE, format,
          args));
  va_end (args);
  return FALSE;
}

static gsize
n_pixels (const GstRawPgm *pgm)
{
  return (gsize) pgm->width * pgm->height;
}

static gboolean
is_complete (const GstRawPgmReader *reader)
{
  return reader->expect == EXPECT_SAMPLES &&
      reader->n_counts == n_pixels (&reader->pgm);
}

static inline gboolean
add_sample (GstRawPgmReader *reader, guint count, GError **error)
{
  GstRawPgm *pgm = &reader->pgm;

  if (G_UNLIKELY (count > pgm->maxval))
    return fail (error,
        "The PGM sample at row %u, column %u is %u, above the maxval of %u. "
        "Correct the header%s.",
        (guint) (reader->n_counts / pgm->width),
        (guint) (reader->n_counts % pgm->width), count, pgm->maxval,
        reader->binary ? ", or save the samples with the high byte first" : "");
  if (G_UNLIKELY (reader->n_counts == reader->capacity)) {
    reader->capacity = MIN (reader->capacity * 2 + 4096, n_pixels (pgm));
    pgm->counts = g_renew (guint16, pgm->counts, reader->capacity);
  }
  pgm->counts[reader->n_counts++] = count;
  return TRUE;
}

static gboolean
end_header (GstRawPgmReader *reader, GError **error)
{
  GstRawPgm *pgm = &reader->pgm;
  g_autofree gchar *text =
      g_utf8_make_valid (reader->comments->str, reader->comments->len);
  GstRawInfo info;

  gst_raw_info_init (&info, GST_RAW_MOSAIC_MONO, GST_RAW_PACKING_8, 8);
  if (!gst_raw_info_set_size (&info, pgm->width, pgm->height, error))
    return FALSE;
  if (pgm->maxval < 1 || pgm->maxval > G_MAXUINT16)
    return fail (error,
        "A PGM maxval of %u is not possible: it must be 1 to 65535.",
        pgm->maxval);

  g_strfreev (pgm->comments);
  pgm->comments = g_strsplit (g_strchomp (text), "\n", -1);
  for (gchar **comment = pgm->comments; *comment; comment++)
    g_strstrip (*comment);
  g_string_truncate (reader->comments, 0);
  return TRUE;
}

static gboolean
end_number (GstRawPgmReader *reader, GError **error)
{
  guint number = reader->number;

  reader->in_number = FALSE;
  reader->number = 0;
  if (reader->expect == EXPECT_SAMPLES)
    return add_sample (reader, number, error);

  if (reader->expect == EXPECT_WIDTH)
    reader->pgm.width = number;
  else if (reader->expect == EXPECT_HEIGHT)
    reader->pgm.height = number;
  else
    reader->pgm.maxval = number;
  return ++reader->expect != EXPECT_SAMPLES || end_header (reader, error);
}

static gboolean
read_comment (GstRawPgmReader *reader, guint8 byte, GError **error)
{
  reader->in_comment = byte != '\n' && byte != '\r';
  if (reader->expect == EXPECT_P || reader->expect == EXPECT_SAMPLES)
    return TRUE;
  if (reader->comments->len == GST_RAW_PGM_MAX_COMMENTS)
    return fail (error,
        "The PGM header has more than %d bytes of comments. Shorten them.",
        GST_RAW_PGM_MAX_COMMENTS);
  g_string_append_c (reader->comments, reader->in_comment ? byte : '\n');
  return TRUE;
}

static gboolean
fail_on_byte (const GstRawPgmReader *reader, guint8 byte, GError **error)
{
  if (reader->expect > EXPECT_KIND)
    return fail (error,
        "The PGM %s the byte 0x%02X ('%c') where a whole number belongs. "
        "Save the picture again as P2 or P5.",
        reader->expect == EXPECT_SAMPLES ? "samples have" : "header has", byte,
        g_ascii_isgraph (byte) ? byte : '?');
  if (reader->n_pictures > 0)
    return fail (error,
        "What follows PGM picture %u is not another one. Check the width and "
        "height in its header.",
        reader->n_pictures);
  g_set_error (error, GST_STREAM_ERROR, GST_STREAM_ERROR_WRONG_TYPE,
      "This is not a grey PGM picture, which starts with P2 or P5 in ASCII.");
  return FALSE;
}

/* A byte of the header, or of the samples of P2. */
static gboolean
read_text (GstRawPgmReader *reader, guint8 byte, GError **error)
{
  reader->uses_crlf |= reader->previous == '\r' && byte == '\n';
  reader->previous = byte;

  if (reader->in_comment)
    return read_comment (reader, byte, error);
  if (reader->expect == EXPECT_KIND) {
    if (byte != '2' && byte != '5')
      return fail_on_byte (reader, byte, error);
    reader->binary = byte == '5';
    reader->expect = EXPECT_WIDTH;
    return TRUE;
  }
  if (g_ascii_isspace (byte) || byte == '#') {
    reader->in_comment = byte == '#';
    return !reader->in_number || end_number (reader, error);
  }
  if (reader->expect == EXPECT_P && byte == 'P') {
    reader->expect = EXPECT_KIND;
    reader->uses_crlf = FALSE;
    return TRUE;
  }
  if (reader->expect == EXPECT_P && byte && strchr (UTF8_BOM, byte))
    return TRUE;
  if (reader->expect == EXPECT_P || !g_ascii_isdigit (byte))
    return fail_on_byte (reader, byte, error);
  reader->in_number = TRUE;
  reader->number = MIN (reader->number * 10 + (byte - '0'), NUMBER_LIMIT);
  return TRUE;
}

static gboolean
read_binary (GstRawPgmReader *reader, const guint8 **position,
    const guint8 *end, GError **error)
{
  const guint8 *p = *position;
  gboolean wide = reader->pgm.maxval > G_MAXUINT8;
  gsize total = n_pixels (&reader->pgm);

  /* One byte ends the header, but a writer that used CR LF did so here too. */
  if (reader->uses_crlf && reader->previous == '\r' && *p == '\n')
    p++;
  reader->previous = 0;

  for (; p < end && reader->n_counts < total; p++) {
    reader->number = reader->number << 8 | *p;
    reader->in_number = wide && !reader->in_number;
    if (reader->in_number)
      continue;
    if (!add_sample (reader, reader->number, error))
      return FALSE;
    reader->number = 0;
  }
  *position = p;
  return TRUE;
}

static GstRawPgmResult
end_picture (GstRawPgmReader *reader)
{
  reader->expect = EXPECT_P;
  reader->n_counts = 0;
  reader->n_pictures++;
  return GST_RAW_PGM_PICTURE;
}

static gboolean
is_in_last_number (const GstRawPgmReader *reader)
{
  return reader->expect == EXPECT_SAMPLES && !reader->binary &&
      reader->in_number && reader->n_counts + 1 == n_pixels (&reader->pgm);
}

GstRawPgmResult
gst_raw_pgm_reader_feed (GstRawPgmReader *reader, const guint8 *data,
    gsize size, gsize *consumed, GError **error)
{
  const guint8 *p = data;
  gboolean ok = TRUE;

  while (ok && (gsize) (p - data) < size && !is_complete (reader)) {
    if (reader->expect == EXPECT_SAMPLES && reader->binary &&
        !reader->in_comment)
      ok = read_binary (reader, &p, data + size, error);
    else if (*p == 'P' && is_in_last_number (reader))
      ok = end_number (reader, error);
    else
      ok = read_text (reader, *p++, error);
  }
  *consumed = p - data;
  if (!ok)
    return GST_RAW_PGM_ERROR;
  return is_complete (reader) ? end_picture (reader) : GST_RAW_PGM_NO_PICTURE;
}

GstRawPgmResult
gst_raw_pgm_reader_finish (GstRawPgmReader *reader, GError **error)
{
  if (reader->expect == EXPECT_P)
    return GST_RAW_PGM_NO_PICTURE;
  if (is_in_last_number (reader))
    return end_number (reader, error) ? end_picture (reader)
                                      : GST_RAW_PGM_ERROR;

  if (reader->expect == EXPECT_SAMPLES)
    fail (error,
        "The PGM picture is cut short: it ends after %" G_GSIZE_FORMAT
        " of its %ux%u samples. Copy or save it again.",
        reader->n_counts, reader->pgm.width, reader->pgm.height);
  else
    fail (error,
        "The PGM picture is cut short in its header. Copy or save it again.");
  return GST_RAW_PGM_ERROR;
}

gboolean
gst_raw_pgm_reader_bytes_missing (const GstRawPgmReader *reader, gsize *n_bytes)
{
  gboolean narrow = reader->binary && reader->pgm.maxval <= G_MAXUINT8;

  *n_bytes = 1;
  if (reader->expect != EXPECT_SAMPLES || reader->in_comment)
    return FALSE;
  *n_bytes = (n_pixels (&reader->pgm) - reader->n_counts) * (narrow ? 1 : 2) -
      reader->in_number;
  return reader->binary;
}

const GstRawPgm *
gst_raw_pgm_reader_picture (const GstRawPgmReader *reader)
{
  return &reader->pgm;
}

GstRawPgmReader *
gst_raw_pgm_reader_new (void)
{
  GstRawPgmReader *reader = g_new0 (GstRawPgmReader, 1);

  reader->comments = g_string_new (NULL);
  return reader;
}

void
gst_raw_pgm_reader_free (GstRawPgmReader *reader)
{
  g_free (reader->pgm.counts);
  g_strfreev (reader->pgm.comments);
  g_string_free (reader->comments, TRUE);
  g_free (reader);
}

/* `result` is that of the last feed, after which the input has ended. */
static GstRawPgm *
steal_picture (GstRawPgmReader *reader, GstRawPgmResult result, GError **error)
{
  GstRawPgm *pgm;

  if (result == GST_RAW_PGM_NO_PICTURE)
    result = gst_raw_pgm_reader_finish (reader, error);
  if (result == GST_RAW_PGM_NO_PICTURE)
    fail (error, "The file is empty, but should hold a PGM picture.");
  if (result != GST_RAW_PGM_PICTURE)
    return NULL;

  pgm = g_new (GstRawPgm, 1);
  *pgm = reader->pgm;
  reader->pgm = (GstRawPgm){ 0 };
  return pgm;
}

GstRawPgm *
gst_raw_pgm_parse (const guint8 *data, gsize size, GError **error)
{
  g_autoptr (GstRawPgmReader) reader = gst_raw_pgm_reader_new ();
  gsize consumed;

  return steal_picture (reader,
      gst_raw_pgm_reader_feed (reader, data, size, &consumed, error), error);
}

typedef struct {
  GstRawPgmReader *reader;
  GstRawPgmResult result;
  GError **error;
} Load;

static gboolean
load_block (const guint8 *data, gsize size, gpointer user_data)
{
  Load *load = user_data;
  gsize consumed;

  load->result = gst_raw_pgm_reader_feed (load->reader, data, size, &consumed,
      load->error);
  return load->result == GST_RAW_PGM_NO_PICTURE;
}

GstRawPgm *
gst_raw_pgm_load (const gchar *path, GError **error)
{
  g_autoptr (GstRawPgmReader) reader = gst_raw_pgm_reader_new ();
  Load load = { reader, GST_RAW_PGM_NO_PICTURE, error };
  GstRawPgm *pgm;

  if (!gst_raw_file_read (path, load_block, &load, error))
    return NULL;
  pgm = steal_picture (reader, load.result, error);
  if (!pgm)
    g_prefix_error (error, "%s: ", path);
  return pgm;
}

void
gst_raw_pgm_free (GstRawPgm *pgm)
{
  if (!pgm)
    return;
  g_free (pgm->counts);
  g_strfreev (pgm->comments);
  g_free (pgm);
}

guint
gst_raw_pgm_depth (const GstRawPgm *pgm)
{
  return MAX (g_bit_storage (pgm->maxval), 8);
}

GBytes *
gst_raw_pgm_serialize (const GstRawPgm *pgm)
{
  GString *out = g_string_new ("P5\n");

  for (gchar **comment = pgm->comments; comment && *comment; comment++) {
    g_autofree gchar *line = g_strdelimit (g_strdup (*comment), "\r\n", ' ');

    g_string_append_printf (out, "# %s\n", line);
  }
  g_string_append_printf (out, "%u %u\n%u\n", pgm->width, pgm->height,
      pgm->maxval);
  for (gsize i = 0; i < n_pixels (pgm); i++) {
    if (pgm->maxval > G_MAXUINT8)
      g_string_append_c (out, pgm->counts[i] >> 8);
    g_string_append_c (out, pgm->counts[i] & 0xFF);
  }
  return g_string_free_to_bytes (out);
}

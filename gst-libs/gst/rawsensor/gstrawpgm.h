/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* PGM pictures, P2 and P5, with their counts unscaled. */

#pragma once

#include <gst/gst.h>

G_BEGIN_DECLS

/* The most bytes of comments that a header may have. */
#define GST_RAW_PGM_MAX_COMMENTS 65536

typedef struct {
  guint width;
  guint height;
  guint maxval;
  guint16 *counts; /* by rows, without padding */
  gchar **comments; /* the header's lines, as UTF-8, trimmed, without the # */
} GstRawPgm;

/* Both read the first picture. Errors from a file name it. */
GstRawPgm *gst_raw_pgm_parse (const guint8 *data, gsize size, GError **error);
GstRawPgm *gst_raw_pgm_load (const gchar *path, GError **error);

void gst_raw_pgm_free (GstRawPgm *pgm);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (GstRawPgm, gst_raw_pgm_free)

/* The bits that maxval needs, 8 at least. */
guint gst_raw_pgm_depth (const GstRawPgm *pgm);

/* As P5, with two bytes a sample if maxval is above 255. `comments` may be
 * NULL. */
GBytes *gst_raw_pgm_serialize (const GstRawPgm *pgm);

/* Reads pictures from a stream that may be split anywhere. Its memory grows
 * with the samples that have come, not with what a header claims. */
typedef struct _GstRawPgmReader GstRawPgmReader;

typedef enum {
  GST_RAW_PGM_NO_PICTURE,
  GST_RAW_PGM_PICTURE,
  GST_RAW_PGM_ERROR, /* the reader is of no further use */
} GstRawPgmResult;

GstRawPgmReader *gst_raw_pgm_reader_new (void);
void gst_raw_pgm_reader_free (GstRawPgmReader *reader);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (GstRawPgmReader, gst_raw_pgm_reader_free)

/* Takes all of `data`, or the part up to the end of a picture. */
GstRawPgmResult gst_raw_pgm_reader_feed (GstRawPgmReader *reader,
    const guint8 *data, gsize size, gsize *consumed, GError **error);

/* Ends the stream. This completes a P2 picture that has no final line end. A
 * cut picture is an error. */
GstRawPgmResult gst_raw_pgm_reader_finish (GstRawPgmReader *reader,
    GError **error);

/* The least number of bytes that the picture in hand still needs. Returns
 * whether that is the exact number, as for the samples of P5. */
gboolean gst_raw_pgm_reader_bytes_missing (const GstRawPgmReader *reader,
    gsize *n_bytes);

/* After GST_RAW_PGM_PICTURE, and until the next call. */
const GstRawPgm *gst_raw_pgm_reader_picture (const GstRawPgmReader *reader);

G_END_DECLS

/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A device that delivers bytes. An implementation embeds GstAmsByteStream first
 * in its structure. One thread uses a stream at a time. */

#pragma once

#include "core/host.h"

G_BEGIN_DECLS

typedef struct _GstAmsByteStream GstAmsByteStream;

typedef struct {
  /* The rate need only be rough: it sizes the queue. */
  gboolean (*start) (GstAmsByteStream *stream, guint64 bytes_per_second,
      GError **error);
  void (*stop) (GstAmsByteStream *stream);

  /* Waits for at least one byte, and returns how many it took, or 0 at the end
   * of the stream. Fails with -1, as gst_ams_host_poll() does or with a
   * resource error. */
  gssize (*read) (GstAmsByteStream *stream, guint8 *data, gsize size,
      GCancellable *cancellable, gint64 deadline, GError **error);

  /* For short messages. With no `cancellable`, only the deadline ends it. */
  gboolean (*write) (GstAmsByteStream *stream, const guint8 *data, gsize size,
      GCancellable *cancellable, gint64 deadline, GError **error);

  /* It may be started. */
  void (*free) (GstAmsByteStream *stream);
} GstAmsByteStreamOps;

struct _GstAmsByteStream {
  const GstAmsByteStreamOps *ops;
  gchar *name; /* for messages, such as "usb:16c0:0483:1234"; owned */
  gboolean is_file; /* whose end is final */
};

/* A FIFO, a file or a character device, for reading only. */
GstAmsByteStream *gst_ams_file_stream_open (const gchar *path, GError **error);

/* A terminal, made raw. Its baud rate stays as it is. */
GstAmsByteStream *gst_ams_tty_stream_open (const gchar *path, GError **error);

G_END_DECLS

/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Writes an MCAP file of the ros2 profile, front to back. The caller sends on
 * each buffer that it is given, in order. */

#pragma once

#include "records.h"

G_BEGIN_DECLS

typedef struct McapWriter McapWriter;

/* The data is `head`, then `body`, then `n_zeros` zeros. */
typedef struct {
  guint channel_id;
  const GByteArray *head;
  const guint8 *body;
  gsize body_size;
  gsize n_zeros;
} McapOutMessage;

/* `owner` is for the log. */
McapWriter *mcap_writer_new (GstObject *owner, gboolean with_index);
void mcap_writer_free (McapWriter *writer);

/* Both return the new id. There is none, and they return 0, after 65535. */
guint mcap_writer_add_schema (McapWriter *writer, const gchar *name,
    const gchar *definition);
guint mcap_writer_add_channel (McapWriter *writer, guint schema_id,
    const gchar *topic);

/* The start of the file, the schemas and the channels: all that a reader needs
 * before it can begin at any chunk. */
GstBuffer *mcap_writer_get_preamble (const McapWriter *writer);

/* The part of the preamble that has not been written yet. */
GstBuffer *mcap_writer_write_preamble (McapWriter *writer);

/* A chunk and its message indexes. Each message is on a channel of its own.
 * NULL if there is no memory for it. */
GstBuffer *mcap_writer_write_chunk (McapWriter *writer,
    const McapOutMessage *messages, guint n_messages, guint64 log_time_ns,
    McapCompression compression);

/* The summary and the end of the file. */
GstBuffer *mcap_writer_write_end (McapWriter *writer);

G_END_DECLS

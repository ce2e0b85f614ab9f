/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Reads the messages of an MCAP file in their order, and finds its way back
 * after damage. It never asks for bytes before the record that it is at, so it
 * works on a stream too. */

#pragma once

#include "records.h"

G_BEGIN_DECLS

/* The bytes of a stream that are asked for have not arrived yet. */
#define MCAP_FLOW_NEED_DATA GST_FLOW_CUSTOM_SUCCESS

#define MCAP_NO_STOP G_MAXUINT64

typedef struct {
  /* Gives fewer bytes, or none, only at the end of the file. */
  GstFlowReturn (
      *read) (GstObject *owner, guint64 offset, gsize size, GBytes **bytes);
  /* Tells the user of something that was lost. */
  void (*warn) (GstObject *owner, const gchar *text);
  GstObject *owner;
  gsize max_size; /* of a chunk, before and after decompression */
} McapInput;

typedef struct {
  guint id;
  gchar *topic;
  gchar *type; /* the schema's name, or "" */
  gchar *encoding;
} McapChannel;

/* Valid until the reader is used again. */
typedef struct {
  const McapChannel *channel;
  guint32 sequence;
  guint64 log_time_ns;
  McapCursor data;
} McapMessage;

typedef struct McapReader McapReader;

McapReader *mcap_reader_new (const McapInput *input);
void mcap_reader_free (McapReader *reader);

/* GST_FLOW_EOS at the end. With GST_FLOW_ERROR it sets `error`, unless the
 * input failed. */
GstFlowReturn mcap_reader_next (McapReader *reader, McapMessage *message,
    GError **error);

/* Goes on with the records that begin from `start` to before `stop`. If
 * `quiet`, losses among them are only logged. */
void mcap_reader_seek (McapReader *reader, guint64 start, guint64 stop,
    gboolean quiet);
gboolean mcap_reader_is_quiet (const McapReader *reader);

/* Moves over the next sound record, without reading its content. */
GstFlowReturn mcap_reader_skip (McapReader *reader, McapRecordHeader *header,
    guint64 *offset, GError **error);

/* Takes note of a schema or a channel. Ignores other records. */
void mcap_reader_define (McapReader *reader, guint opcode, McapCursor content);

/* The McapChannels that are known so far, in the order of their definition. */
const GPtrArray *mcap_reader_get_channels (const McapReader *reader);
const McapChannel *mcap_reader_find_channel (const McapReader *reader,
    guint id);

/* Reports a loss to the user. */
void mcap_reader_warn (McapReader *reader, const gchar *format, ...)
    G_GNUC_PRINTF (2, 3);
guint mcap_reader_count_warnings (const McapReader *reader);
const gchar *mcap_reader_get_first_warning (const McapReader *reader);

G_END_DECLS

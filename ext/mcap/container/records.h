/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The records of MCAP, major version 0: https://mcap.dev/spec */

#pragma once

#include "bytes.h"

G_BEGIN_DECLS

GST_DEBUG_CATEGORY_EXTERN (mcap_debug);

#define MCAP_CAPS "application/x-mcap"

#define MCAP_MAGIC "\x89MCAP0\r\n"
#define MCAP_MAGIC_SIZE 8
#define MCAP_PREFIX_SIZE 9 /* the opcode and the length */
#define MCAP_MESSAGE_HEADER_SIZE 22
#define MCAP_FOOTER_SIZE 20
#define MCAP_END_SIZE (MCAP_PREFIX_SIZE + MCAP_FOOTER_SIZE + MCAP_MAGIC_SIZE)

/* What a reader takes by default, for a chunk or a summary. */
#define MCAP_DEFAULT_MAX_SIZE (256u << 20)

typedef enum {
  MCAP_OP_HEADER = 0x01,
  MCAP_OP_FOOTER = 0x02,
  MCAP_OP_SCHEMA = 0x03,
  MCAP_OP_CHANNEL = 0x04,
  MCAP_OP_MESSAGE = 0x05,
  MCAP_OP_CHUNK = 0x06,
  MCAP_OP_MESSAGE_INDEX = 0x07,
  MCAP_OP_CHUNK_INDEX = 0x08,
  MCAP_OP_ATTACHMENT = 0x09,
  MCAP_OP_STATISTICS = 0x0b,
  MCAP_OP_SUMMARY_OFFSET = 0x0e,
  MCAP_OP_DATA_END = 0x0f,
} McapOpcode;

typedef enum {
  MCAP_COMPRESSION_NONE,
  MCAP_COMPRESSION_LZ4,
  MCAP_COMPRESSION_ZSTD,
  MCAP_COMPRESSION_UNKNOWN,
} McapCompression;

/* Enough of a record to tell whether it is sound. */
#define MCAP_PEEK_SIZE 64

typedef struct {
  guint opcode;
  guint64 size; /* with the prefix */
  guint channel_id; /* of a message or a message index */

  /* Of a chunk. */
  McapCompression compression;
  guint records_offset;
  guint64 records_size;
  guint64 uncompressed_size;
  guint32 crc;
} McapRecordHeader;

const gchar *mcap_compression_name (McapCompression compression);

/* Parses the first bytes of a record. FALSE if they contradict each other, as
 * then the length cannot be trusted to lead to the next record. */
gboolean mcap_record_header_parse (McapRecordHeader *header, const guint8 *data,
    gsize size);

/* Takes a whole record, and returns its content. */
McapCursor mcap_take_record (McapCursor *records, guint *opcode);

/* The content goes between these two calls. */
guint mcap_begin_record (GByteArray *out, McapOpcode opcode);
void mcap_end_record (GByteArray *out, guint start);

G_END_DECLS

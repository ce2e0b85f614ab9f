/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The serialisation of ROS messages: plain CDR for ROS 2, and for reading also
 * that of ROS 1, which is the same without alignment and terminators. */

#pragma once

#include "container/bytes.h"

G_BEGIN_DECLS

typedef struct {
  McapCursor cursor;
  gboolean is_ros1;
  gboolean big_endian;
} CdrReader;

CdrReader cdr_reader_init (McapCursor message, gboolean is_ros1);
guint cdr_take_uint8 (CdrReader *reader);
guint32 cdr_take_uint32 (CdrReader *reader);
McapCursor cdr_take_string (CdrReader *reader);

/* A std_msgs/Header. Returns its stamp. */
guint64 cdr_take_header (CdrReader *reader);

GByteArray *cdr_message_new (void);
void cdr_put_uint32 (GByteArray *out, guint32 value);
void cdr_put_string (GByteArray *out, const gchar *text);
void cdr_put_header (GByteArray *out, guint64 stamp_ns, const gchar *frame_id);

/* The end of the ros2msg definition of a type that has a header. */
#define CDR_DEFINITION_OF(type) \
  "========================================" \
  "========================================\nMSG: " type "\n"
#define CDR_HEADER_DEFINITION \
  CDR_DEFINITION_OF ("std_msgs/Header") \
  "builtin_interfaces/Time stamp\nstring frame_id\n" CDR_DEFINITION_OF ( \
      "builtin_interfaces/Time") "int32 sec\nuint32 nanosec\n"

G_END_DECLS

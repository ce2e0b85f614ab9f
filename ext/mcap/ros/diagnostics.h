/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* GstStructures as a diagnostic_msgs/msg/DiagnosticArray, the standard type for
 * named values. Each structure is a status of its name, each field a key and a
 * value, and the status's `message` lists the fields' GTypes. */

#pragma once

#include "cdr.h"

G_BEGIN_DECLS

#define ROS_DIAGNOSTICS_TYPE "diagnostic_msgs/msg/DiagnosticArray"
/* clang-format off */
#define ROS_DIAGNOSTICS_DEFINITION \
  "std_msgs/Header header\ndiagnostic_msgs/DiagnosticStatus[] status\n" \
  CDR_DEFINITION_OF ("diagnostic_msgs/DiagnosticStatus") \
  "byte OK=0\nbyte WARN=1\nbyte ERROR=2\nbyte STALE=3\nbyte level\n" \
  "string name\nstring message\nstring hardware_id\n" \
  "diagnostic_msgs/KeyValue[] values\n" \
  CDR_DEFINITION_OF ("diagnostic_msgs/KeyValue") \
  "string key\nstring value\n" CDR_HEADER_DEFINITION
/* clang-format on */

/* Leaves out what has no text form or is beyond the parser's limits, and then
 * sets `left_out` to its name. */
GByteArray *ros_diagnostics_serialize (const GPtrArray *structures,
    guint64 stamp_ns, const gchar *frame_id, const gchar **left_out);

/* The GstStructures, or NULL for a message that is not of this kind. */
GPtrArray *ros_diagnostics_parse (CdrReader reader, guint64 *stamp_ns);

G_END_DECLS

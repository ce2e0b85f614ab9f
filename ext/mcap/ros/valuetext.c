/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "valuetext.h"

#include <string.h>

#define MAX_DEPTH 8
/* The parser's time grows with the square of the number of fields. */
#define MAX_COMPOUND_SIZE (64u << 10)

static gboolean
is_scalar (GType type)
{
  GType fundamental = G_TYPE_FUNDAMENTAL (type);

  if (type == G_TYPE_INVALID || G_TYPE_IS_ABSTRACT (type))
    return FALSE;
  return (fundamental >= G_TYPE_UCHAR && fundamental <= G_TYPE_STRING) ||
      type == GST_TYPE_FRACTION || type == GST_TYPE_BITMASK ||
      fundamental == GST_TYPE_FLAG_SET;
}

/* Not of G_MININT, which fails an assertion, nor of what wraps round to it. */
static gboolean
is_fraction (const gchar *text)
{
  g_auto (GStrv) parts = g_strsplit (text, "/", 2);

  return parts[0] && parts[1] &&
      g_ascii_string_to_signed (parts[0], 10, -G_MAXINT, G_MAXINT, NULL,
          NULL) &&
      g_ascii_string_to_signed (parts[1], 10, 1, G_MAXINT, NULL, NULL);
}

static gboolean
parse_scalar (GValue *value, GType type, const gchar *text)
{
  if (type == GST_TYPE_FRACTION && !is_fraction (text))
    return FALSE;
  if (gst_value_deserialize (g_value_init (value, type), text))
    return TRUE;
  g_value_unset (value);
  return FALSE;
}

/* The functions below move `*at` over what they accept. */
static gboolean
skip_mark (const gchar **at, gchar mark)
{
  *at += strspn (*at, " ");
  if (**at != mark)
    return FALSE;
  ++*at;
  return TRUE;
}

static gchar *
take_word (const gchar **at)
{
  gsize length;

  *at += strspn (*at, " ");
  length = strspn (*at, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "_-+/:.");
  *at += length;
  return g_strndup (*at - length, length);
}

static gboolean
skip_name (const gchar **at)
{
  g_autofree gchar *name = take_word (at);

  return g_ascii_isalpha (name[0]);
}

/* What follows the opening quote. */
static gboolean
skip_quoted (const gchar **at)
{
  const gchar *start = *at;
  g_autofree gchar *escaped = NULL, *text = NULL;

  for (; **at != '"'; ++*at) {
    *at += **at == '\\';
    if (**at == '\0')
      return FALSE;
  }
  escaped = g_strndup (start, (*at)++ - start);
  text = g_strcompress (escaped);
  return g_utf8_validate (text, -1, NULL);
}

static GType
take_type (const gchar **at)
{
  const struct {
    const gchar *name;
    GType type;
  } short_names[] = { { "int", G_TYPE_INT }, { "uint", G_TYPE_UINT },
    { "float", G_TYPE_FLOAT }, { "double", G_TYPE_DOUBLE },
    { "boolean", G_TYPE_BOOLEAN }, { "string", G_TYPE_STRING },
    { "fraction", GST_TYPE_FRACTION }, { "bitmask", GST_TYPE_BITMASK },
    { "flagset", GST_TYPE_FLAG_SET } };
  g_autofree gchar *name = take_word (at);

  for (guint i = 0; i < G_N_ELEMENTS (short_names); i++) {
    if (g_str_equal (name, short_names[i].name))
      return short_names[i].type;
  }
  return g_type_from_name (name);
}

/* A scalar, an array or a list. A cast gives the type of all that is in it. */
static gboolean
skip_value (const gchar **at, GType type, guint depth)
{
  g_auto (GValue) value = G_VALUE_INIT;
  g_autofree gchar *word = NULL;

  if (skip_mark (at, '(')) {
    type = take_type (at);
    if (!is_scalar (type) || !skip_mark (at, ')'))
      return FALSE;
  }
  if (skip_mark (at, '<') || skip_mark (at, '{')) {
    gchar end = (*at)[-1] == '<' ? '>' : '}';

    if (skip_mark (at, end))
      return TRUE;
    do {
      if (depth == MAX_DEPTH || !skip_value (at, type, depth + 1))
        return FALSE;
    } while (skip_mark (at, ','));
    return skip_mark (at, end);
  }
  if (skip_mark (at, '"'))
    return type == G_TYPE_STRING && skip_quoted (at);
  word = take_word (at);
  return *word && is_scalar (type) && parse_scalar (&value, type, word);
}

static gboolean
skip_structure (const gchar **at)
{
  if (!g_ascii_isalpha (**at) || !skip_name (at))
    return FALSE;
  while (skip_mark (at, ',')) {
    if (!skip_name (at) || !skip_mark (at, '=') ||
        !skip_value (at, G_TYPE_INVALID, 0))
      return FALSE;
  }
  skip_mark (at, ';');
  return TRUE;
}

static gboolean
has_fields (GType type)
{
  return type == GST_TYPE_CAPS || type == GST_TYPE_STRUCTURE;
}

static gboolean
is_compound (GType type)
{
  return has_fields (type) || type == GST_TYPE_ARRAY || type == GST_TYPE_LIST;
}

static gboolean
is_in_subset (GType compound, const gchar *text)
{
  if (strlen (text) > MAX_COMPOUND_SIZE)
    return FALSE;
  if (has_fields (compound))
    return skip_structure (&text) && *text == '\0';
  return *text == (compound == GST_TYPE_ARRAY ? '<' : '{') &&
      skip_value (&text, G_TYPE_INVALID, 0) && *text == '\0';
}

static gchar *
buffer_to_base64 (GstBuffer *buffer)
{
  GstMapInfo map;
  gchar *text;

  if (!buffer || !gst_buffer_map (buffer, &map, GST_MAP_READ))
    return NULL;
  text = g_base64_encode (map.data, map.size);
  gst_buffer_unmap (buffer, &map);
  return text;
}

/* gst_value_serialize() would quote and escape caps and structures. */
static gchar *
serialize (const GValue *value)
{
  if (!has_fields (G_VALUE_TYPE (value)))
    return gst_value_serialize (value);
  if (!g_value_get_boxed (value))
    return NULL;
  return GST_VALUE_HOLDS_CAPS (value)
      ? gst_caps_to_string (gst_value_get_caps (value))
      : gst_structure_to_string (gst_value_get_structure (value));
}

gchar *
ros_value_to_text (const GValue *value)
{
  g_autofree gchar *text = NULL;

  if (G_VALUE_HOLDS_STRING (value)) {
    text = g_value_dup_string (value);
  } else if (GST_VALUE_HOLDS_BUFFER (value)) {
    text = buffer_to_base64 (gst_value_get_buffer (value));
  } else if (is_scalar (G_VALUE_TYPE (value))) {
    text = gst_value_serialize (value);
  } else if (is_compound (G_VALUE_TYPE (value))) {
    text = serialize (value);
    if (text && !is_in_subset (G_VALUE_TYPE (value), text))
      return NULL;
  }
  if (!text || strlen (text) > ROS_MAX_VALUE_SIZE ||
      !g_utf8_validate (text, -1, NULL))
    return NULL;
  return g_steal_pointer (&text);
}

void
ros_value_from_text (GValue *value, GType type, const gchar *text)
{
  if (type == GST_TYPE_BUFFER) {
    gsize size;
    g_autofree guchar *data = g_base64_decode (text, &size);

    gst_value_take_buffer (g_value_init (value, type),
        size > 0 ? gst_buffer_new_memdup (data, size) : gst_buffer_new ());
    return;
  }
  if (type != G_TYPE_STRING && is_scalar (type) &&
      parse_scalar (value, type, text))
    return;
  if (is_compound (type) && is_in_subset (type, text)) {
    if (gst_value_deserialize (g_value_init (value, type), text))
      return;
    g_value_unset (value);
  }
  g_value_set_string (g_value_init (value, G_TYPE_STRING), text);
}

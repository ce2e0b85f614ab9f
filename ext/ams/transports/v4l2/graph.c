/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "graph.h"

#include "transports/v4l2/formats.h"

#include <string.h>
#include <sys/sysmacros.h>

#define MAX_ENTITIES 1024

/* The top four bits of a link's flags are its type, and 0 carries data. */
#define LINK_TYPE_SHIFT 28

static void
clear_entity (gpointer data)
{
  GstAmsMediaEntity *entity = data;

  g_free (entity->name);
  g_free (entity->path);
  g_clear_pointer (&entity->routing, g_array_unref);
}

static void
clear_graph (gpointer data)
{
  GstAmsMediaGraph *graph = data;

  g_clear_pointer (&graph->node, gst_ams_v4l2_node_free);
  g_array_unref (graph->entities);
  g_array_unref (graph->links);
}

GstAmsMediaGraph *
gst_ams_media_graph_ref (GstAmsMediaGraph *graph)
{
  return g_atomic_rc_box_acquire (graph);
}

void
gst_ams_media_graph_unref (GstAmsMediaGraph *graph)
{
  g_atomic_rc_box_release_full (graph, clear_graph);
}

const GstAmsMediaEntity *
gst_ams_media_graph_get_entity (const GstAmsMediaGraph *graph, guint32 id)
{
  for (guint i = 0; i < graph->entities->len; i++) {
    const GstAmsMediaEntity *entity =
        &g_array_index (graph->entities, GstAmsMediaEntity, i);

    if (entity->id == id)
      return entity;
  }
  return NULL;
}

static gchar *
find_node_path (const struct media_entity_desc *entity)
{
  g_autofree gchar *file = g_strdup_printf ("/sys/dev/char/%u:%u/uevent",
      entity->dev.major, entity->dev.minor);
  g_autofree gchar *text = NULL;
  const gchar *name;

  if (!entity->dev.major || !g_file_get_contents (file, &text, NULL, NULL))
    return NULL;
  name = strstr (text, "DEVNAME=");
  if (!name)
    return NULL;
  name += strlen ("DEVNAME=");
  return g_strdup_printf ("/dev/%.*s", (gint) strcspn (name, "\n"), name);
}

static gboolean
add_entity (GstAmsMediaGraph *graph, const struct media_entity_desc *found,
    GError **error)
{
  g_autofree struct media_link_desc *links =
      g_new0 (struct media_link_desc, found->links);
  struct media_links_enum query = { .entity = found->id, .links = links };
  GstAmsMediaEntity entity = { .id = found->id,
    .type = found->type,
    .name = g_utf8_make_valid (found->name,
        strnlen (found->name, sizeof (found->name))),
    .path = find_node_path (found),
    .device = makedev (found->dev.major, found->dev.minor) };

  if (entity.type == MEDIA_ENT_F_IO_V4L && entity.path)
    entity.output = GST_AMS_MEDIA_RAW_IMAGES;
  g_array_append_val (graph->entities, entity);
  if (found->links &&
      !GST_AMS_V4L2_CALL (graph->node, MEDIA_IOC_ENUM_LINKS, &query, error))
    return FALSE;
  for (guint i = 0; i < found->links; i++) {
    if (links[i].source.entity == found->id &&
        links[i].flags >> LINK_TYPE_SHIFT == 0)
      g_array_append_val (graph->links, links[i]);
  }
  return TRUE;
}

/* Receivers have their image on their first source pad. On one pad, a link that
 * is already enabled is the driver's choice. */
static gint
compare_links (gconstpointer a, gconstpointer b)
{
  const struct media_link_desc *first = a, *second = b;

  if (first->source.index != second->source.index)
    return first->source.index - second->source.index;
  return (gint) (second->flags & MEDIA_LNK_FL_ENABLED) -
      (gint) (first->flags & MEDIA_LNK_FL_ENABLED);
}

static void
sort_links (GstAmsMediaGraph *graph)
{
  GArray *links = graph->links;

  for (guint i = links->len; i-- > 0;) {
    if (!gst_ams_media_graph_get_entity (graph,
            g_array_index (links, struct media_link_desc, i).sink.entity))
      g_array_remove_index (links, i);
  }
  g_array_sort (links, compare_links);
}

/* Most kernels are built without the calls for routing tables. The crossbar of
 * an i.MX then has the table that its driver starts with: input N to pipe N. */
static void
assume_crossbar_routing (const GstAmsMediaGraph *graph,
    GstAmsMediaEntity *crossbar)
{
  crossbar->routing = g_array_new (FALSE, FALSE, sizeof (GstAmsV4l2Routing));
  crossbar->routing_is_assumed = TRUE;
  for (guint i = 0; i < graph->links->len; i++) {
    const struct media_pad_desc *pad =
        &g_array_index (graph->links, struct media_link_desc, i).source;
    GstAmsV4l2Routing entry = { { crossbar->routing->len }, { pad->index } };

    if (pad->entity == crossbar->id)
      g_array_append_val (crossbar->routing, entry);
  }
}

static void
read_routing (const GstAmsMediaGraph *graph, GstAmsMediaEntity *entity)
{
  g_autoptr (GstAmsV4l2Node) subdev =
      gst_ams_v4l2_subdev_open (graph->node->host, entity->path, NULL);

  if (subdev)
    entity->routing = gst_ams_v4l2_subdev_get_routing (subdev);
  if (!entity->routing && g_str_equal (entity->name, "crossbar"))
    assume_crossbar_routing (graph, entity);
}

/* A node that cannot be asked keeps its rank, so that opening it for good will
 * tell what is wrong. */
static void
read_output (const GstAmsMediaGraph *graph, GstAmsMediaEntity *entity)
{
  GstAmsHost *host = graph->node->host;
  g_autoptr (GstAmsV4l2Node) video =
      gst_ams_v4l2_node_open (host, entity->path, NULL);
  g_autoptr (GArray) fourccs = NULL;
  struct v4l2_capability answer = { 0 };
  guint type;

  if (!video || GST_AMS_V4L2_TRY (video, VIDIOC_QUERYCAP, &answer))
    return;
  type = gst_ams_v4l2_get_capture_type (&answer);
  if (type)
    fourccs = gst_ams_v4l2_list_fourccs (video, type);
  if (fourccs && gst_ams_v4l2_has_sensor_fourcc (fourccs))
    return;
  entity->output =
      type ? GST_AMS_MEDIA_PROCESSED_IMAGES : GST_AMS_MEDIA_NO_IMAGES;
  GST_AMS_INFO (host, "'%s' (%s) has no %s", entity->name, entity->path,
      type ? "raw format" : "images");
}

/* Whether the data can take more than one way. If not, there is nothing to
 * choose, and the nodes stay closed: opening one may power a sensor. */
static gboolean
has_fork (const GstAmsMediaGraph *graph)
{
  const struct media_link_desc *links = (gpointer) graph->links->data;

  for (guint i = 0; i < graph->links->len; i++) {
    for (guint j = 0; j < i; j++) {
      if (links[i].source.entity == links[j].source.entity)
        return TRUE;
    }
  }
  return FALSE;
}

static void
read_details (GstAmsMediaGraph *graph)
{
  gboolean has_sensor = FALSE, has_choice = has_fork (graph);
  GstAmsMediaEntity *entities = (gpointer) graph->entities->data;

  for (guint i = 0; i < graph->entities->len; i++)
    has_sensor |= entities[i].type == MEDIA_ENT_F_CAM_SENSOR;
  for (guint i = 0; has_sensor && i < graph->entities->len; i++) {
    if (!entities[i].path || entities[i].type == MEDIA_ENT_F_CAM_SENSOR)
      continue;
    if (entities[i].type != MEDIA_ENT_F_IO_V4L)
      read_routing (graph, &entities[i]);
    else if (has_choice)
      read_output (graph, &entities[i]);
  }
}

/* MEDIA_IOC_G_TOPOLOGY has no pad indices before Linux 4.19, and the Jetson kit
 * runs 4.9, so this uses the older calls. */
GstAmsMediaGraph *
gst_ams_media_graph_read (GstAmsHost *host, const gchar *path, GError **error)
{
  g_autoptr (GstAmsMediaGraph) graph = g_atomic_rc_box_new0 (GstAmsMediaGraph);
  struct media_entity_desc entity = { 0 };

  graph->entities = g_array_new (FALSE, FALSE, sizeof (GstAmsMediaEntity));
  g_array_set_clear_func (graph->entities, clear_entity);
  graph->links = g_array_new (FALSE, FALSE, sizeof (struct media_link_desc));
  graph->node = gst_ams_v4l2_node_open (host, path, error);
  if (!graph->node)
    return NULL;

  while (graph->entities->len < MAX_ENTITIES) {
    entity.id |= MEDIA_ENT_ID_FLAG_NEXT;
    if (GST_AMS_V4L2_TRY (graph->node, MEDIA_IOC_ENUM_ENTITIES, &entity))
      break;
    if (!add_entity (graph, &entity, error))
      return NULL;
  }
  sort_links (graph);
  GST_AMS_INFO (host, "%s has %u entities and %u links", path,
      graph->entities->len, graph->links->len);
  read_details (graph);
  return g_steal_pointer (&graph);
}

static gint
compare_numbered_names (gconstpointer a, gconstpointer b)
{
  return strverscmp (a, b);
}

GSList *
gst_ams_media_list_nodes (void)
{
  g_autoptr (GDir) folder = g_dir_open ("/dev", 0, NULL);
  GSList *paths = NULL;
  const gchar *name;

  while (folder && (name = g_dir_read_name (folder))) {
    if (g_str_has_prefix (name, "media") &&
        g_ascii_isdigit (name[strlen ("media")]))
      paths = g_slist_prepend (paths, g_strconcat ("/dev/", name, NULL));
  }
  return g_slist_sort (paths, compare_numbered_names);
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "graph.h"

#include <string.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>

#define MAX_ENTITIES 1024
#define MAX_HOPS 8

static void
clear_graph (gpointer data)
{
  GstAmsMediaGraph *graph = data;

  g_clear_pointer (&graph->node, gst_ams_v4l2_node_free);
  g_array_unref (graph->entities);
  g_array_unref (graph->links);
}

static void
unref_graph (GstAmsMediaGraph *graph)
{
  g_atomic_rc_box_release_full (graph, clear_graph);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC (GstAmsMediaGraph, unref_graph)

static gboolean
read_links (GstAmsMediaGraph *graph, const struct media_entity_desc *entity,
    GError **error)
{
  g_autofree struct media_link_desc *links =
      g_new0 (struct media_link_desc, entity->links);
  struct media_links_enum query = { .entity = entity->id, .links = links };

  if (!entity->links)
    return TRUE;
  if (!GST_AMS_V4L2_CALL (graph->node, MEDIA_IOC_ENUM_LINKS, &query, error))
    return FALSE;
  for (guint i = 0; i < entity->links; i++) {
    if (links[i].source.entity == entity->id &&
        (links[i].flags >> 28) == MEDIA_LNK_FL_DATA_LINK)
      g_array_append_val (graph->links, links[i]);
  }
  return TRUE;
}

/* MEDIA_IOC_G_TOPOLOGY has no pad indices before Linux 4.19, which the Jetson
 * kit's kernel is, so this uses the older calls. */
static GstAmsMediaGraph *
read_graph (const gchar *path, GError **error)
{
  g_autoptr (GstAmsMediaGraph) graph = g_atomic_rc_box_new0 (GstAmsMediaGraph);
  struct media_entity_desc entity = { 0 };

  graph->entities = g_array_new (FALSE, FALSE, sizeof (entity));
  graph->links = g_array_new (FALSE, FALSE, sizeof (struct media_link_desc));
  graph->node = gst_ams_v4l2_node_open (path, error);
  if (!graph->node)
    return NULL;

  while (graph->entities->len < MAX_ENTITIES) {
    entity.id |= MEDIA_ENT_ID_FLAG_NEXT;
    if (gst_ams_v4l2_node_try (graph->node, MEDIA_IOC_ENUM_ENTITIES, &entity))
      break;
    g_array_append_val (graph->entities, entity);
    if (!read_links (graph, &entity, error))
      return NULL;
  }
  return g_steal_pointer (&graph);
}

static const struct media_entity_desc *
find_entity (const GstAmsMediaGraph *graph, guint32 id)
{
  for (guint i = 0; i < graph->entities->len; i++) {
    const struct media_entity_desc *entity =
        &g_array_index (graph->entities, struct media_entity_desc, i);

    if (entity->id == id)
      return entity;
  }
  return NULL;
}

gchar *
gst_ams_media_graph_get_path (const GstAmsMediaGraph *graph, guint32 id)
{
  const struct media_entity_desc *entity = find_entity (graph, id);
  g_autofree gchar *file = NULL;
  g_autofree gchar *text = NULL;
  const gchar *name;

  if (!entity || !entity->dev.major)
    return NULL;
  file = g_strdup_printf ("/sys/dev/char/%u:%u/uevent", entity->dev.major,
      entity->dev.minor);
  if (!g_file_get_contents (file, &text, NULL, NULL))
    return NULL;
  name = strstr (text, "DEVNAME=");
  if (!name)
    return NULL;
  name += strlen ("DEVNAME=");
  return g_strdup_printf ("/dev/%.*s", (gint) strcspn (name, "\n"), name);
}

typedef struct {
  const GstAmsMediaGraph *graph;
  dev_t target; /* 0 for any video node */
  GPtrArray *links;
} Search;

static gboolean
is_target (const Search *search, const struct media_entity_desc *entity)
{
  return entity && entity->type == MEDIA_ENT_F_IO_V4L &&
      (!search->target ||
          search->target == makedev (entity->dev.major, entity->dev.minor));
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

/* Extends the route from `from` to the target by exactly `hops` links. */
static gboolean
extend_route (Search *search, guint32 from, guint hops)
{
  gboolean at_sensor = search->links->len == 0;
  gint image_pad = -1;

  if (hops == 0)
    return is_target (search, find_entity (search->graph, from));

  for (guint i = 0; i < search->graph->links->len; i++) {
    struct media_link_desc *link =
        &g_array_index (search->graph->links, struct media_link_desc, i);

    if (link->source.entity != from)
      continue;
    /* A sensor's further pads carry embedded data. */
    if (at_sensor && image_pad >= 0 && link->source.index != image_pad)
      break;
    image_pad = link->source.index;

    g_ptr_array_add (search->links, link);
    if (extend_route (search, link->sink.entity, hops - 1))
      return TRUE;
    g_ptr_array_set_size (search->links, search->links->len - 1);
  }
  return FALSE;
}

static GPtrArray *
find_shortest (const GstAmsMediaGraph *graph, guint32 sensor, dev_t target)
{
  Search search = { graph, target, g_ptr_array_new () };

  for (guint hops = 1; hops <= MAX_HOPS; hops++) {
    if (extend_route (&search, sensor, hops))
      return search.links;
  }
  g_ptr_array_unref (search.links);
  return NULL;
}

static gchar *
get_end_path (const GstAmsMediaGraph *graph, const GPtrArray *links)
{
  const struct media_link_desc *last = links->pdata[links->len - 1];

  return gst_ams_media_graph_get_path (graph, last->sink.entity);
}

static GstAmsMediaRoute *
find_route (GstAmsMediaGraph *graph, const struct media_entity_desc *sensor,
    dev_t target)
{
  g_autoptr (GPtrArray) links = find_shortest (graph, sensor->id, target);
  g_autoptr (GPtrArray) nearest = find_shortest (graph, sensor->id, 0);
  gchar *video_path = links ? get_end_path (graph, links) : NULL;
  const struct media_link_desc *first;
  GstAmsMediaRoute *route;

  if (!video_path)
    return NULL;
  first = links->pdata[0];
  route = g_new0 (GstAmsMediaRoute, 1);
  route->graph = g_atomic_rc_box_acquire (graph);
  route->links = g_ptr_array_ref (links);
  route->sensor_name = g_utf8_make_valid (sensor->name,
      strnlen (sensor->name, sizeof (sensor->name)));
  route->sensor_pad = first->source.index;
  route->sensor_path = gst_ams_media_graph_get_path (graph, sensor->id);
  route->video_path = video_path;
  if (nearest && nearest->len < links->len)
    route->nearer_path = get_end_path (graph, nearest);
  return route;
}

void
gst_ams_media_route_free (GstAmsMediaRoute *route)
{
  unref_graph (route->graph);
  g_ptr_array_unref (route->links);
  g_free (route->sensor_name);
  g_free (route->sensor_path);
  g_free (route->video_path);
  g_free (route->nearer_path);
  g_free (route);
}

static void
add_routes (GPtrArray *routes, GstAmsMediaGraph *graph, dev_t target)
{
  g_array_sort (graph->links, compare_links);
  for (guint i = 0; i < graph->entities->len; i++) {
    const struct media_entity_desc *entity =
        &g_array_index (graph->entities, struct media_entity_desc, i);
    GstAmsMediaRoute *route = entity->type == MEDIA_ENT_F_CAM_SENSOR
        ? find_route (graph, entity, target)
        : NULL;

    if (route)
      g_ptr_array_add (routes, route);
  }
}

static gint
compare_numbered_names (gconstpointer a, gconstpointer b)
{
  return strverscmp (a, b);
}

static GSList *
list_media_nodes (void)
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

GPtrArray *
gst_ams_media_find_routes (const gchar *video, GError **problem)
{
  GPtrArray *routes = g_ptr_array_new_with_free_func (
      (GDestroyNotify) gst_ams_media_route_free);
  struct stat status = { 0 };
  GSList *paths;

  if (video && (stat (video, &status) < 0 || !status.st_rdev))
    return routes;

  paths = list_media_nodes ();
  for (GSList *path = paths; path; path = path->next) {
    g_autoptr (GstAmsMediaGraph) graph =
        read_graph (path->data, problem && !*problem ? problem : NULL);

    if (graph)
      add_routes (routes, graph, status.st_rdev);
  }
  g_slist_free_full (paths, g_free);
  return routes;
}

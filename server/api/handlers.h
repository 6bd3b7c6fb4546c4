/* The first step of each route. */
#ifndef RVGD_HANDLERS_H
#define RVGD_HANDLERS_H

#include "server/api/call.h"

call_step handle_plan, handle_matrix, handle_validate;

/* environments.c */
call_step handle_list_environments, handle_get_environment, handle_put_environment,
    handle_delete_environment;

/* edits.c */
call_step handle_get_item, handle_put_item, handle_delete_item;

/* graphs.c, layer.c, picture.c */
call_step handle_list_graphs, handle_build_graph, handle_layer, handle_map_picture;

/* status.c, pages.c: these run on the loop's thread, and so answer under any load. */
call_step handle_health, handle_readiness, handle_metrics;
call_step handle_openapi, handle_environment_schema, handle_viewer;

#endif

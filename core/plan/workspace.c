#include "core/plan/workspace.h"

#include "core/base/status.h"

rvg_status rvg_workspace_create(rvg_workspace **workspace) {
    TRY_MEMORY(*workspace = allocate(1, sizeof **workspace));
    return RVG_OK;
}

size_t rvg_workspace_bytes(const rvg_workspace *workspace) {
    size_t bytes = terminal_bytes(&workspace->start) + terminal_bytes(&workspace->goal) +
                   ARRAY_BYTES(workspace->way) + ARRAY_BYTES(workspace->way_out) +
                   ARRAY_BYTES(workspace->way_in) + ARRAY_BYTES(workspace->goals);
    for (size_t i = 0; i < workspace->goals.count; i++)
        bytes += terminal_bytes(&workspace->goals.at[i].terminal);
    return bytes + search_bytes(&workspace->search) + zoned_planner_bytes(&workspace->zoned) +
           driver_bytes(&workspace->driver);
}

void rvg_workspace_limit(rvg_workspace *workspace, size_t bytes) {
    workspace->search.most_bytes = workspace->driver.search.most_bytes = bytes;
}

void rvg_workspace_trim(rvg_workspace *workspace) {
    size_t limit = workspace->search.most_bytes;
    terminal_free(&workspace->start);
    terminal_free(&workspace->goal);
    search_free(&workspace->search);
    refiner_free(&workspace->refiner);
    zoned_planner_free(&workspace->zoned);
    driver_free(&workspace->driver);
    for (size_t i = 0; i < workspace->goals.count; i++)
        terminal_free(&workspace->goals.at[i].terminal);
    free(workspace->goals.at);
    free(workspace->way.at);
    free(workspace->way_out.at);
    free(workspace->way_in.at);
    *workspace = (rvg_workspace){0};
    rvg_workspace_limit(workspace, limit);
}

void rvg_workspace_free(rvg_workspace *workspace) {
    if (!workspace) return;
    rvg_workspace_trim(workspace);
    free(workspace);
}

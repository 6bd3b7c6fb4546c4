#include "core/plan/workspace.h"

#include "core/base/status.h"

rvg_status rvg_workspace_create(rvg_workspace **workspace) {
    TRY_MEMORY(*workspace = allocate(1, sizeof **workspace));
    return RVG_OK;
}

void rvg_workspace_free(rvg_workspace *workspace) {
    if (!workspace) return;
    search_free(&workspace->search);
    refiner_free(&workspace->refiner);
    for (size_t i = 0; i < workspace->goals.count; i++)
        terminal_free(&workspace->goals.at[i].terminal);
    free(workspace->goals.at);
    free(workspace->way.at);
    free(workspace->way_out.at);
    free(workspace->way_in.at);
    free(workspace);
}

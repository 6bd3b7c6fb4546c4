openapi: 3.1.0
info:
  title: rvgd
  version: 0.2.0
  description: |
    Plans the shortest collision-free motion of a polygonal robot that translates and rotates.

    Lengths are in any one unit. Angles are radians, counter-clockwise from +x. A body is read as
    JSON whatever its content type, in UTF-8 or UTF-16, with or without a byte-order mark. An
    optional field that is null counts as left out. Every answer has an `X-Request-Id`: the
    request's own if that is at most 64 letters, digits, `.`, `_`, `:` or `-`.
servers:
  - url: /
security:
  - {}
  - bearer: []

paths:
  /plan:
    post:
      operationId: plan
      summary: The cheapest collision-free path between two poses
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/PlanRequest"}
            example: {environment: warehouse, robot: amr, start: dock-1, goal: aisle-3}
      responses:
        "200":
          description: The path, or its picture if `Accept` prefers SVG
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Plan"}
            image/svg+xml:
              schema: {type: string}
        "400": {$ref: "#/components/responses/Invalid"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "404": {$ref: "#/components/responses/NotFound"}
        "413": {$ref: "#/components/responses/LimitExceeded"}
        "422": {$ref: "#/components/responses/Impossible"}
        "500": {$ref: "#/components/responses/Bug"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /matrix:
    post:
      operationId: matrix
      summary: The cost from every start to every goal
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/MatrixRequest"}
            example:
              {environment: warehouse, robot: amr, starts: [dock-1, dock-2], goals: [aisle-1, aisle-3]}
      responses:
        "200":
          description: A row for each start
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Matrix"}
        "400": {$ref: "#/components/responses/Invalid"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "404": {$ref: "#/components/responses/NotFound"}
        "413": {$ref: "#/components/responses/LimitExceeded"}
        "422": {$ref: "#/components/responses/Impossible"}
        "500": {$ref: "#/components/responses/Bug"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /validate:
    post:
      operationId: validate
      summary: Whether the whole motion along a path is collision-free
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/ValidateRequest"}
            example:
              environment: warehouse
              robot: amr
              path: [{x: 3, y: 4, theta: 0}, {x: 6, y: 4, theta: 0}]
      responses:
        "200":
          description: The verdict
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Verdict"}
        "400": {$ref: "#/components/responses/Invalid"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "404": {$ref: "#/components/responses/NotFound"}
        "413": {$ref: "#/components/responses/LimitExceeded"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /environments:
    get:
      operationId: listEnvironments
      summary: The files of the environments folder, by name
      responses:
        "200":
          description: A file that fails to load has an `error` in place of its `revision`
          content:
            application/json:
              schema: {$ref: "#/components/schemas/EnvironmentList"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "503": {$ref: "#/components/responses/Unavailable"}
        "507": {$ref: "#/components/responses/StorageFailed"}

  /environments/{name}:
    parameters:
      - $ref: "#/components/parameters/Name"
    get:
      operationId: getEnvironment
      summary: The environment, fit to be PUT again
      responses:
        "200":
          description: The file's text, in UTF-8
          headers:
            ETag: {$ref: "#/components/headers/ETag"}
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Environment"}
        "400": {$ref: "#/components/responses/Invalid"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "404": {$ref: "#/components/responses/NotFound"}
        "413": {$ref: "#/components/responses/LimitExceeded"}
        "503": {$ref: "#/components/responses/Unavailable"}
    put:
      operationId: putEnvironment
      summary: Create or replace an environment, atomically and durably
      parameters:
        - $ref: "#/components/parameters/IfMatch"
        - $ref: "#/components/parameters/IfNoneMatch"
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/Environment"}
            example:
              boundary: [[0, 0], [12, 0], [12, 8], [0, 8]]
              obstacles: [[[5, 0], [7, 0], [7, 5], [5, 5]]]
              robots: {amr: {footprint: [[-0.6, -0.4], [0.6, -0.4], [0.6, 0.4], [-0.6, 0.4]]}}
          multipart/form-data:
            schema: {$ref: "#/components/schemas/MapUpload"}
      responses:
        "200": {$ref: "#/components/responses/Stored"}
        "201": {$ref: "#/components/responses/Stored"}
        "400": {$ref: "#/components/responses/Invalid"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/ReadOnly"}
        "404": {$ref: "#/components/responses/NotFound"}
        "412": {$ref: "#/components/responses/RevisionMismatch"}
        "413": {$ref: "#/components/responses/LimitExceeded"}
        "503": {$ref: "#/components/responses/Unavailable"}
        "507": {$ref: "#/components/responses/StorageFailed"}
    delete:
      operationId: deleteEnvironment
      summary: Delete an environment
      parameters:
        - $ref: "#/components/parameters/IfMatch"
      responses:
        "204": {description: Deleted}
        "400": {$ref: "#/components/responses/Invalid"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/ReadOnly"}
        "404": {$ref: "#/components/responses/NotFound"}
        "412": {$ref: "#/components/responses/RevisionMismatch"}
        "503": {$ref: "#/components/responses/Unavailable"}
        "507": {$ref: "#/components/responses/StorageFailed"}

  /environments/{name}/graphs:
    parameters:
      - $ref: "#/components/parameters/Name"
    get:
      operationId: listGraphs
      summary: The environment's graphs that are in memory, being built, or failed
      responses:
        "200":
          description: By robot, resolution and clearance
          content:
            application/json:
              schema:
                type: object
                required: [graphs]
                properties:
                  graphs: {type: array, items: {$ref: "#/components/schemas/Graph"}}
        "400": {$ref: "#/components/responses/Invalid"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "404": {$ref: "#/components/responses/NotFound"}
        "413": {$ref: "#/components/responses/LimitExceeded"}
        "503": {$ref: "#/components/responses/Unavailable"}
    post:
      operationId: buildGraph
      summary: Start a build, without waiting for it
      requestBody:
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              properties:
                robot: {$ref: "#/components/schemas/RobotChoice"}
                resolution: {$ref: "#/components/schemas/Resolution"}
                clearance: {$ref: "#/components/schemas/Clearance"}
            example: {robot: amr, resolution: 72}
      responses:
        "200":
          description: The graph is ready
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Graph"}
        "202":
          description: The graph is being built, or read from the cache
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Graph"}
        "400": {$ref: "#/components/responses/Invalid"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "404": {$ref: "#/components/responses/NotFound"}
        "413": {$ref: "#/components/responses/LimitExceeded"}
        "500": {$ref: "#/components/responses/Bug"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /environments/{name}/layer:
    parameters:
      - $ref: "#/components/parameters/Name"
    get:
      operationId: getLayer
      summary: One layer's grown obstacles and graph, which show why a gap is closed
      description: Waits for the graph, as a plan does. Coordinates are those of the robot's origin.
      parameters:
        - {name: robot, in: query, schema: {type: string}, example: amr}
        - {name: resolution, in: query, schema: {type: integer, minimum: 4}}
        - {name: clearance, in: query, schema: {type: number, minimum: 0, maximum: 1.0e+12}}
        - name: theta
          in: query
          description: The layer nearest to this heading; 0 by default
          schema: {$ref: "#/components/schemas/Coordinate"}
        - name: window
          in: query
          description: x0,y0,x1,y1, the lower corner first; everything by default
          explode: false
          schema:
            {type: array, minItems: 4, maxItems: 4, items: {$ref: "#/components/schemas/Coordinate"}}
        - name: timeout_ms
          in: query
          schema: {type: number, exclusiveMinimum: 0, maximum: 1.0e+12}
      responses:
        "200":
          description: The layer
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Layer"}
        "400": {$ref: "#/components/responses/Invalid"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "404": {$ref: "#/components/responses/NotFound"}
        "413": {$ref: "#/components/responses/LimitExceeded"}
        "500": {$ref: "#/components/responses/Bug"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /environments/{name}/map.svg:
    parameters:
      - $ref: "#/components/parameters/Name"
    get:
      operationId: getMapPicture
      summary: A picture of the environment
      responses:
        "200":
          description: The picture
          content:
            image/svg+xml:
              schema: {type: string}
        "400": {$ref: "#/components/responses/Invalid"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "404": {$ref: "#/components/responses/NotFound"}
        "413": {$ref: "#/components/responses/LimitExceeded"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /healthz:
    get:
      operationId: health
      summary: Whether the daemon is alive
      security: []
      responses:
        "200": {$ref: "#/components/responses/Fine"}

  /readyz:
    get:
      operationId: readiness
      summary: Whether the prebuilds of start-up are done, and the daemon is not stopping
      security: []
      responses:
        "200": {$ref: "#/components/responses/Fine"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /metrics:
    get:
      operationId: metrics
      summary: Requests, latencies, queue, cache and builds
      responses:
        "200":
          description: The Prometheus text format
          content:
            text/plain:
              schema: {type: string}
        "401": {$ref: "#/components/responses/Unauthorized"}

  /openapi.yaml:
    get:
      operationId: openapi
      summary: This description
      responses:
        "200":
          description: OpenAPI 3.1
          content:
            application/yaml: {}
        "401": {$ref: "#/components/responses/Unauthorized"}

  /environment.schema.json:
    get:
      operationId: environmentSchema
      summary: The JSON Schema of an environment file, for editors
      responses:
        "200":
          description: JSON Schema 2020-12
          content:
            application/schema+json:
              schema: {type: object}
        "401": {$ref: "#/components/responses/Unauthorized"}

  /:
    get:
      operationId: viewer
      summary: The viewer, whose other files are under /viewer/
      security: []
      responses:
        "200":
          description: The page
          content:
            text/html:
              schema: {type: string}

components:
  securitySchemes:
    bearer:
      type: http
      scheme: bearer
      description: Needed only when the daemon has a `--token-file`

  parameters:
    Name:
      name: name
      in: path
      required: true
      schema: {$ref: "#/components/schemas/Name"}
      example: warehouse
    IfMatch:
      name: If-Match
      in: header
      description: Change only an environment that has one of these revisions; `*` is any
      schema: {type: string}
    IfNoneMatch:
      name: If-None-Match
      in: header
      description: With `*`, create but never replace
      schema: {type: string}

  headers:
    ETag:
      description: The revision, in quotes
      required: true
      schema: {type: string}
    RetryAfter:
      description: Seconds
      required: true
      schema: {type: integer}

  responses:
    Fine:
      description: It is
      content:
        application/json:
          schema:
            type: object
            required: [status]
            properties:
              status: {const: ok}
    Stored:
      description: Created (201) or replaced (200), and on the disk
      headers:
        ETag: {$ref: "#/components/headers/ETag"}
      content:
        application/json:
          schema:
            type: object
            required: [name, revision, warnings]
            properties:
              name: {$ref: "#/components/schemas/Name"}
              revision: {$ref: "#/components/schemas/Revision"}
              warnings: {type: array, items: {type: string}}
    Invalid:
      description: "`invalid_json`, `invalid_request` or `invalid_environment`"
      content: &problem
        application/problem+json:
          schema: {$ref: "#/components/schemas/Problem"}
    Unauthorized:
      description: "`unauthorized`"
      content: *problem
    ReadOnly:
      description: "`read_only`"
      content: *problem
    NotFound:
      description: "`not_found`, `unknown_environment`, `unknown_robot` or `unknown_place`"
      content: *problem
    RevisionMismatch:
      description: "`revision_mismatch`"
      content: *problem
    LimitExceeded:
      description: "`limit_exceeded`"
      content: *problem
    Impossible:
      description: "`no_path`, or a pose that is in collision or outside the boundary"
      content: *problem
    Bug:
      description: "`internal_error`: a path failed the motion check, and was not sent"
      content: *problem
    Unavailable:
      description: "`overloaded`, `timeout` or `shutting_down`"
      headers:
        Retry-After: {$ref: "#/components/headers/RetryAfter"}
      content: *problem
    StorageFailed:
      description: "`storage_failed`"
      headers:
        Retry-After: {$ref: "#/components/headers/RetryAfter"}
      content: *problem

  schemas:
    # ---- Geometry ----
    Name:
      type: string
      pattern: "^[A-Za-z0-9][A-Za-z0-9._-]{0,63}$"
    Revision:
      type: string
      description: A hash of the content. Spacing and the order of members do not change it
    Coordinate: {type: number, minimum: -1.0e+12, maximum: 1.0e+12}
    Point:
      type: array
      minItems: 2
      maxItems: 2
      items: {$ref: "#/components/schemas/Coordinate"}
    Ring:
      description: Either winding, closed or open; points may repeat
      type: array
      minItems: 3
      items: {$ref: "#/components/schemas/Point"}
    Obstacles:
      description: They may touch, overlap, nest and cross the boundary
      type: [array, "null"]
      items:
        oneOf:
          - $ref: "#/components/schemas/Ring"
          - type: object
            required: [polygon]
            additionalProperties: false
            properties:
              name: {type: [string, "null"]}
              polygon: {$ref: "#/components/schemas/Ring"}
              holes: {type: [array, "null"], items: {$ref: "#/components/schemas/Ring"}}
    Pose:
      description: Where the footprint's origin is, and its heading
      type: object
      required: [x, "y", theta]
      additionalProperties: false
      properties:
        x: {$ref: "#/components/schemas/Coordinate"}
        "y": {$ref: "#/components/schemas/Coordinate"}
        theta: {$ref: "#/components/schemas/Coordinate"}
    Position:
      description: A pose that, without theta, takes the cheapest heading
      type: object
      required: [x, "y"]
      additionalProperties: false
      properties:
        x: {$ref: "#/components/schemas/Coordinate"}
        "y": {$ref: "#/components/schemas/Coordinate"}
        theta: {type: [number, "null"], minimum: -1.0e+12, maximum: 1.0e+12}
    Start:
      oneOf:
        - $ref: "#/components/schemas/Pose"
        - {type: string, description: A place's name}
    Goal:
      oneOf:
        - $ref: "#/components/schemas/Position"
        - {type: string, description: A place's name}

    # ---- Options ----
    RobotChoice:
      type: [string, "null"]
      description: Required unless the environment has only one
    Resolution:
      description: Orientation layers, at most `--max-resolution`; 36 by default
      type: [integer, "null"]
      minimum: 4
    Clearance:
      description: True distance kept from every obstacle and the boundary; 0 by default
      type: [number, "null"]
      minimum: 0
      maximum: 1.0e+12
    Timeout:
      description: Covers queueing, building and search; 30000 by default
      type: [number, "null"]
      exclusiveMinimum: 0
      maximum: 1.0e+12
    Options:
      description: What a request leaves out comes from the robot's `defaults`
      type: [object, "null"]
      additionalProperties: false
      properties: &options
        alpha:
          description: Cost per unit of length; 1 by default. With 0, length breaks ties
          type: [number, "null"]
          minimum: 0
          maximum: 1.0e+12
        beta:
          description: Cost per radian; 0 by default, and then rotation breaks ties
          type: [number, "null"]
          minimum: 0
          maximum: 1.0e+12
        resolution: {$ref: "#/components/schemas/Resolution"}
        max_resolution:
          description: With no path, double the resolution, ending at this one
          type: [integer, "null"]
          minimum: 4
        anytime:
          description: Go on to max_resolution after a path too; at the timeout, give the best so far
          type: [boolean, "null"]
        refine:
          description: Shorten the path in continuous space; by default a plan does, and a matrix not
          type: [boolean, "null"]
        clearance: {$ref: "#/components/schemas/Clearance"}
        start_tolerance: &tolerance
          description: How far a pose in collision may move to a free one; 0 by default
          type: [number, "null"]
          minimum: 0
          maximum: 1.0e+12
        goal_tolerance: *tolerance
        max_step:
          description: Add poses so that no point of the robot moves further than this in one step
          type: [number, "null"]
          exclusiveMinimum: 0
          maximum: 1.0e+12
        timeout_ms: {$ref: "#/components/schemas/Timeout"}
    Via:
      description: Poses or places to pass, in order
      type: [array, "null"]
      items: {$ref: "#/components/schemas/Goal"}
    OrderRequest:
      description: Plan a motion that a VDA 5050 order can describe, and answer with that order too
      type: [object, "null"]
      required: [version, manufacturer, serialNumber, orderId, mapId]
      additionalProperties: false
      properties:
        version: {enum: [2.1.0, 3.0.0]}
        manufacturer: {type: string}
        serialNumber: {type: string}
        orderId: {type: string}
        mapId: {type: string}
        headerId: {type: [integer, "null"], minimum: 0, maximum: 4294967295}
        orderUpdateId: {type: [integer, "null"], minimum: 0, maximum: 4294967295}

    # ---- Environments ----
    Robot:
      type: object
      required: [footprint]
      additionalProperties: false
      properties:
        footprint: {$ref: "#/components/schemas/Ring"}
        defaults: {$ref: "#/components/schemas/Options"}
        prebuild:
          description: Resolutions to build when the environment loads
          type: [array, "null"]
          maxItems: 32
          items: {type: integer, minimum: 4}
    Environment:
      description: A floor plan and its robots. The boundary and footprints are simple polygons
      type: object
      required: [boundary, robots]
      additionalProperties: false
      properties:
        boundary: {$ref: "#/components/schemas/Ring"}
        obstacles: {$ref: "#/components/schemas/Obstacles"}
        robots:
          type: object
          maxProperties: 1024
          propertyNames: {$ref: "#/components/schemas/Name"}
          additionalProperties: {$ref: "#/components/schemas/Robot"}
        places:
          type: [object, "null"]
          propertyNames: {minLength: 1}
          additionalProperties: {$ref: "#/components/schemas/Position"}
        projection:
          description: How an import turned degrees into these coordinates; kept, and not used
          type: [object, "null"]
        description: {type: [string, "null"]}
        $schema: {type: [string, "null"]}
    MapUpload:
      description: A map to import, with the flags of `rvgd import` as parts
      type: object
      required: [map]
      properties:
        map:
          description: ROS map_server YAML, GeoJSON, WKT or an environment
          type: string
          format: binary
        image: {type: string, format: binary, description: "The YAML's PGM or PNG"}
        keepout: {type: string, format: binary, description: "A keep-out mask's YAML"}
        keepout_image: {type: string, format: binary}
        footprint: {type: string, description: "As Nav2 writes it: [[0.3, 0.2], ...]"}
        radius: {type: string}
        robot: {type: string, description: The robot's name}
        unknown: {enum: [blocked, free]}
        tolerance: {type: string, description: How far an outline may grow}
        select: {type: string, description: "KEY=VALUE,...: the features to keep; may repeat"}
        exclude: {type: string, description: "KEY=VALUE,...: the features to drop; may repeat"}
        boundary: {type: string, description: "KEY=VALUE, a feature's number, or a polygon"}
        margin: {type: string}
        line_width: {type: string}
        project: {type: string, description: "true: project degrees to local metres"}
        origin: {type: string, description: "LONGITUDE,LATITUDE of the projection"}
        planar: {type: string, description: "true: the coordinates are not degrees"}
    EnvironmentList:
      type: object
      required: [environments]
      properties:
        environments:
          type: array
          items:
            type: object
            required: [name, robots]
            properties:
              name: {type: string}
              revision: {$ref: "#/components/schemas/Revision"}
              robots: {type: array, items: {type: string}}
              error: {type: string}
    Graph:
      type: object
      required: [robot, resolution, clearance, state, progress, vertices, edges, bytes, build_ms]
      properties:
        robot: {type: string}
        resolution: {type: integer}
        clearance: {type: number}
        state: {enum: [building, ready, failed]}
        progress: {type: number, minimum: 0, maximum: 1}
        layers: {type: integer, description: With those for the map's own directions}
        vertices: {type: integer}
        edges: {type: integer}
        bytes: {type: integer}
        build_ms: {type: number}
        error: {type: string, description: Why it failed}
    Layer:
      type: object
      required: [layer, layers, theta, grown, vertices, edges, truncated]
      properties:
        layer: {type: integer}
        layers: {type: integer}
        theta: {type: number}
        grown:
          description: Convex rings, whose union is where the robot hits a wall
          type: array
          items: {type: array, items: {$ref: "#/components/schemas/Point"}}
        vertices: {type: array, items: {$ref: "#/components/schemas/Point"}}
        edges:
          type: array
          items: {type: array, minItems: 4, maxItems: 4, items: {type: number}}
        truncated: {type: boolean, description: A list reached 50000 items; narrow the window}

    # ---- Requests and answers ----
    PlanRequest:
      type: object
      required: [environment, start, goal]
      additionalProperties: false
      properties:
        environment: {type: string}
        robot: {$ref: "#/components/schemas/RobotChoice"}
        start: {$ref: "#/components/schemas/Start"}
        goal: {$ref: "#/components/schemas/Goal"}
        via: {$ref: "#/components/schemas/Via"}
        obstacles: {$ref: "#/components/schemas/Obstacles"}
        vda5050: {$ref: "#/components/schemas/OrderRequest"}
        <<: *options
    Plan:
      type: object
      required: [path, length, rotation, cost, resolution, revision, graph, timing]
      properties:
        path:
          description: |
            Between two poses x, y and theta change linearly and together, theta the short way and
            by at most pi/2. That whole motion is collision-free. Theta is in (-pi, pi].
          type: array
          minItems: 1
          items: {$ref: "#/components/schemas/Pose"}
        length: {type: number, minimum: 0}
        rotation: {type: number, minimum: 0}
        cost: {type: number, minimum: 0}
        start_moved: {type: number, description: Only if start_tolerance was used}
        goal_moved: {type: number, description: Only if goal_tolerance was used}
        resolution: {type: integer, description: The finest that was searched}
        revision: {$ref: "#/components/schemas/Revision"}
        graph:
          description: Whether this request had a graph built or read from the store
          enum: [memory, store, built]
        timing:
          type: object
          required: [queue_ms, graph_ms, search_ms, refine_ms]
          properties:
            queue_ms: {type: number}
            graph_ms: {type: number}
            search_ms: {type: number}
            refine_ms: {type: number}
        order:
          description: With `vda5050`, an order by that version's schema
          type: object
          additionalProperties: true
    MatrixRequest:
      type: object
      required: [environment, starts, goals]
      additionalProperties: false
      properties:
        environment: {type: string}
        robot: {$ref: "#/components/schemas/RobotChoice"}
        starts: {type: array, items: {$ref: "#/components/schemas/Start"}}
        goals: {type: array, items: {$ref: "#/components/schemas/Goal"}}
        via: {$ref: "#/components/schemas/Via"}
        obstacles: {$ref: "#/components/schemas/Obstacles"}
        vda5050: {$ref: "#/components/schemas/OrderRequest"}
        <<: *options
    Table:
      description: A row for each start; null where there is no path
      type: array
      items: {type: array, items: {type: [number, "null"]}}
    Matrix:
      type: object
      required: [costs, lengths, rotations, errors, revision]
      properties:
        costs: {$ref: "#/components/schemas/Table"}
        lengths: {$ref: "#/components/schemas/Table"}
        rotations: {$ref: "#/components/schemas/Table"}
        errors:
          description: Each bad pose or unknown place, by its index
          type: array
          items:
            type: object
            required: [code]
            properties:
              start: {type: integer}
              goal: {type: integer}
              code: {$ref: "#/components/schemas/Code"}
        revision: {$ref: "#/components/schemas/Revision"}
    ValidateRequest:
      type: object
      required: [environment, path]
      additionalProperties: false
      properties:
        environment: {type: string}
        robot: {$ref: "#/components/schemas/RobotChoice"}
        path: {type: array, minItems: 1, items: {$ref: "#/components/schemas/Pose"}}
        clearance: {$ref: "#/components/schemas/Clearance"}
        obstacles: {$ref: "#/components/schemas/Obstacles"}
        timeout_ms: {$ref: "#/components/schemas/Timeout"}
    Verdict:
      type: object
      required: [valid, revision]
      properties:
        valid: {type: boolean}
        length: {type: number, description: Of a valid path}
        rotation: {type: number, description: Of a valid path}
        step: {type: integer, description: The first step that collides runs from this pose}
        pose: {$ref: "#/components/schemas/Pose"}
        revision: {$ref: "#/components/schemas/Revision"}

    # ---- Errors ----
    Code:
      enum:
        [invalid_json, invalid_request, invalid_environment, unauthorized, read_only, not_found,
         unknown_environment, unknown_robot, unknown_place, method_not_allowed, revision_mismatch,
         limit_exceeded, no_path, start_in_collision, goal_in_collision, via_in_collision,
         start_outside_boundary, goal_outside_boundary, internal_error, overloaded, timeout,
         shutting_down, storage_failed]
    Problem:
      description: RFC 9457
      type: object
      required: [type, title, status, code, detail, request_id]
      properties:
        type: {type: string}
        title: {type: string}
        status: {type: integer}
        code: {$ref: "#/components/schemas/Code"}
        detail: {type: string, minLength: 1}
        pointer: {type: string, description: A JSON pointer to the field at fault}
        limit: {type: string, description: The flag that sets the limit}
        line: {type: integer, description: With invalid_json}
        column: {type: integer, description: With invalid_json}
        resolution: {type: integer, description: "With no_path, the finest that was searched"}
        request_id: {type: string}

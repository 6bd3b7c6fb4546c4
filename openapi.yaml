openapi: 3.1.0
info:
  title: rvgd
  version: 0.2.0
  description: |
    Plans cheap, collision-free motions for polygonal robots: holonomic, differential or steered.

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
      summary: A collision-free path that the robot can drive, at a low cost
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
        "403": {$ref: "#/components/responses/Forbidden"}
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
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "413": {$ref: "#/components/responses/LimitExceeded"}
        "422": {$ref: "#/components/responses/Impossible"}
        "500": {$ref: "#/components/responses/Bug"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /validate:
    post:
      operationId: validate
      summary: Whether a whole motion is collision-free, drivable and allowed by the zones
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/ValidateRequest"}
            example:
              environment: warehouse
              robot: amr
              path: [{x: 3, "y": 4, theta: 0}, {x: 6, "y": 4, theta: 0}]
      responses:
        "200":
          description: The verdict
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Verdict"}
        "400": {$ref: "#/components/responses/Invalid"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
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
        "403": {$ref: "#/components/responses/Forbidden"}
        "503": {$ref: "#/components/responses/Unavailable"}
        "507": {$ref: "#/components/responses/StorageFailed"}

  /environments/{name}:
    parameters:
      - $ref: "#/components/parameters/Name"
    get:
      operationId: getEnvironment
      summary: The environment, fit to be PUT again
      parameters:
        - $ref: "#/components/parameters/IfNoneMatch"
      responses:
        "200":
          description: The file's text, in UTF-8
          headers:
            ETag: {$ref: "#/components/headers/ETag"}
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Environment"}
        "304": {$ref: "#/components/responses/NotModified"}
        "400": {$ref: "#/components/responses/Invalid"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "412": {$ref: "#/components/responses/RevisionMismatch"}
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
        "403": {$ref: "#/components/responses/Forbidden"}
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
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "412": {$ref: "#/components/responses/RevisionMismatch"}
        "503": {$ref: "#/components/responses/Unavailable"}
        "507": {$ref: "#/components/responses/StorageFailed"}

  /environments/{name}/obstacles/{item}:
    parameters:
      - $ref: "#/components/parameters/Name"
      - $ref: "#/components/parameters/Item"
    get:
      operationId: getObstacle
      summary: One obstacle, as it stands in the environment
      parameters:
        - $ref: "#/components/parameters/IfNoneMatch"
      responses: &obstacle_read
        "200":
          description: The obstacle
          headers:
            ETag: {$ref: "#/components/headers/ETag"}
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Obstacle"}
        "304": {$ref: "#/components/responses/NotModified"}
        "400": {$ref: "#/components/responses/Invalid"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "412": {$ref: "#/components/responses/RevisionMismatch"}
        "413": {$ref: "#/components/responses/LimitExceeded"}
        "503": {$ref: "#/components/responses/Unavailable"}
    put:
      operationId: putObstacle
      summary: Add or replace one obstacle, atomically and durably
      parameters:
        - $ref: "#/components/parameters/IfMatch"
        - $ref: "#/components/parameters/IfNoneMatch"
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/Obstacle"}
            example: {polygon: [[8, 2], [9, 2], [9, 3], [8, 3]]}
      responses: &item_stored
        "200": {$ref: "#/components/responses/Stored"}
        "201": {$ref: "#/components/responses/Stored"}
        "400": {$ref: "#/components/responses/Invalid"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "412": {$ref: "#/components/responses/RevisionMismatch"}
        "413": {$ref: "#/components/responses/LimitExceeded"}
        "503": {$ref: "#/components/responses/Unavailable"}
        "507": {$ref: "#/components/responses/StorageFailed"}
    delete:
      operationId: deleteObstacle
      summary: Delete one obstacle
      parameters:
        - $ref: "#/components/parameters/IfMatch"
      responses: &item_changed
        "200": {$ref: "#/components/responses/Stored"}
        "400": {$ref: "#/components/responses/Invalid"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "412": {$ref: "#/components/responses/RevisionMismatch"}
        "413": {$ref: "#/components/responses/LimitExceeded"}
        "503": {$ref: "#/components/responses/Unavailable"}
        "507": {$ref: "#/components/responses/StorageFailed"}

  /environments/{name}/obstacles:
    parameters:
      - $ref: "#/components/parameters/Name"
      - $ref: "#/components/parameters/Index"
    get:
      operationId: getObstacleByIndex
      summary: One obstacle by its index, as it stands in the environment
      parameters:
        - $ref: "#/components/parameters/IfNoneMatch"
      responses: *obstacle_read
    put:
      operationId: putObstacleByIndex
      summary: Replace one obstacle by its index, atomically and durably
      parameters:
        - $ref: "#/components/parameters/IfMatch"
        - $ref: "#/components/parameters/IfNoneMatch"
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/Obstacle"}
            example: {polygon: [[8, 2], [9, 2], [9, 3], [8, 3]]}
      responses: *item_changed
    delete:
      operationId: deleteObstacleByIndex
      summary: Delete one obstacle by its index
      parameters:
        - $ref: "#/components/parameters/IfMatch"
      responses: *item_changed

  /environments/{name}/zones/{item}:
    parameters:
      - $ref: "#/components/parameters/Name"
      - $ref: "#/components/parameters/Item"
    get:
      operationId: getZone
      summary: One zone, as it stands in the environment
      parameters:
        - $ref: "#/components/parameters/IfNoneMatch"
      responses: &zone_read
        "200":
          description: The zone
          headers:
            ETag: {$ref: "#/components/headers/ETag"}
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Zone"}
        "304": {$ref: "#/components/responses/NotModified"}
        "400": {$ref: "#/components/responses/Invalid"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "412": {$ref: "#/components/responses/RevisionMismatch"}
        "413": {$ref: "#/components/responses/LimitExceeded"}
        "503": {$ref: "#/components/responses/Unavailable"}
    put:
      operationId: putZone
      summary: Add or replace one zone, atomically and durably
      parameters:
        - $ref: "#/components/parameters/IfMatch"
        - $ref: "#/components/parameters/IfNoneMatch"
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/Zone"}
            example: {polygon: [[4, 0], [6, 0], [6, 8], [4, 8]], speed: 0.3}
      responses: *item_stored
    delete:
      operationId: deleteZone
      summary: Delete one zone
      parameters:
        - $ref: "#/components/parameters/IfMatch"
      responses: *item_changed

  /environments/{name}/zones:
    parameters:
      - $ref: "#/components/parameters/Name"
      - $ref: "#/components/parameters/Index"
    get:
      operationId: getZoneByIndex
      summary: One zone by its index, as it stands in the environment
      parameters:
        - $ref: "#/components/parameters/IfNoneMatch"
      responses: *zone_read
    put:
      operationId: putZoneByIndex
      summary: Replace one zone by its index, atomically and durably
      parameters:
        - $ref: "#/components/parameters/IfMatch"
        - $ref: "#/components/parameters/IfNoneMatch"
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/Zone"}
            example: {polygon: [[4, 0], [6, 0], [6, 8], [4, 8]], speed: 0.3}
      responses: *item_changed
    delete:
      operationId: deleteZoneByIndex
      summary: Delete one zone by its index
      parameters:
        - $ref: "#/components/parameters/IfMatch"
      responses: *item_changed

  /environments/{name}/places/{item}:
    parameters:
      - $ref: "#/components/parameters/Name"
      - $ref: "#/components/parameters/Item"
    get:
      operationId: getPlace
      summary: One place, as it stands in the environment
      parameters:
        - $ref: "#/components/parameters/IfNoneMatch"
      responses:
        "200":
          description: The place
          headers:
            ETag: {$ref: "#/components/headers/ETag"}
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Place"}
        "304": {$ref: "#/components/responses/NotModified"}
        "400": {$ref: "#/components/responses/Invalid"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "412": {$ref: "#/components/responses/RevisionMismatch"}
        "413": {$ref: "#/components/responses/LimitExceeded"}
        "503": {$ref: "#/components/responses/Unavailable"}
    put:
      operationId: putPlace
      summary: Add or replace one place, atomically and durably
      parameters:
        - $ref: "#/components/parameters/IfMatch"
        - $ref: "#/components/parameters/IfNoneMatch"
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/Place"}
            example: {x: 4, "y": 14, theta: 0}
      responses: *item_stored
    delete:
      operationId: deletePlace
      summary: Delete one place
      parameters:
        - $ref: "#/components/parameters/IfMatch"
      responses: *item_changed

  /environments/{name}/robots/{item}:
    parameters:
      - $ref: "#/components/parameters/Name"
      - $ref: "#/components/parameters/Item"
    get:
      operationId: getRobot
      summary: One robot, as it stands in the environment
      parameters:
        - $ref: "#/components/parameters/IfNoneMatch"
      responses:
        "200":
          description: The robot
          headers:
            ETag: {$ref: "#/components/headers/ETag"}
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Robot"}
        "304": {$ref: "#/components/responses/NotModified"}
        "400": {$ref: "#/components/responses/Invalid"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "412": {$ref: "#/components/responses/RevisionMismatch"}
        "413": {$ref: "#/components/responses/LimitExceeded"}
        "503": {$ref: "#/components/responses/Unavailable"}
    put:
      operationId: putRobot
      summary: Add or replace one robot, atomically and durably
      parameters:
        - $ref: "#/components/parameters/IfMatch"
        - $ref: "#/components/parameters/IfNoneMatch"
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/Robot"}
            example: {footprint: [[-0.4, -0.3], [0.4, -0.3], [0.4, 0.3], [-0.4, 0.3]]}
      responses: *item_stored
    delete:
      operationId: deleteRobot
      summary: Delete one robot
      parameters:
        - $ref: "#/components/parameters/IfMatch"
      responses: *item_changed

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
              schema: {$ref: "#/components/schemas/GraphList"}
        "400": {$ref: "#/components/responses/Invalid"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "413": {$ref: "#/components/responses/LimitExceeded"}
        "503": {$ref: "#/components/responses/Unavailable"}
    post:
      operationId: buildGraph
      summary: Start a build, without waiting for it
      requestBody:
        content:
          application/json:
            schema: {$ref: "#/components/schemas/GraphRequest"}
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
        "403": {$ref: "#/components/responses/Forbidden"}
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
        "403": {$ref: "#/components/responses/Forbidden"}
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
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "413": {$ref: "#/components/responses/LimitExceeded"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /import:
    post:
      operationId: previewImport
      summary: Convert a map as a PUT would, and store nothing
      description: >-
        Shows a drawing's features, so that a person can choose the floor and the obstacles. When
        the file was read but the choice fails, the answer is still 200, with `features` and `error`.
      requestBody:
        required: true
        content:
          multipart/form-data:
            schema: {$ref: "#/components/schemas/MapUpload"}
      responses:
        "200":
          description: The features, and either the environment or an error
          content:
            application/json:
              schema: {$ref: "#/components/schemas/ImportPreview"}
        "400": {$ref: "#/components/responses/Invalid"}
        "401": {$ref: "#/components/responses/Unauthorized"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "413": {$ref: "#/components/responses/LimitExceeded"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /healthz:
    get:
      operationId: health
      summary: Whether the daemon is alive
      security: []
      responses:
        "200": {$ref: "#/components/responses/Healthy"}
        "403": {$ref: "#/components/responses/Forbidden"}

  /readyz:
    get:
      operationId: readiness
      summary: Whether the prebuilds of start-up are done, and the daemon is not stopping
      security: []
      responses:
        "200": {$ref: "#/components/responses/Healthy"}
        "403": {$ref: "#/components/responses/Forbidden"}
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
        "403": {$ref: "#/components/responses/Forbidden"}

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
        "403": {$ref: "#/components/responses/Forbidden"}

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
        "403": {$ref: "#/components/responses/Forbidden"}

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
        "403": {$ref: "#/components/responses/Forbidden"}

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
    Item:
      name: item
      in: path
      required: true
      description: The item's name
      schema: {type: string, minLength: 1}
      example: spare
    Index:
      name: index
      in: query
      required: true
      description: The item's position in its array, from 0. This reaches one that has no name
      schema: {type: integer, minimum: 0}
      example: 0
    IfMatch:
      name: If-Match
      in: header
      description: Change only an environment that has one of these revisions; `*` is any
      schema: {type: string}
    IfNoneMatch:
      name: If-None-Match
      in: header
      description: A PUT with `*` creates but never replaces. A GET with the present revision gets 304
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
    Healthy:
      description: The daemon is alive, or ready
      content:
        application/json:
          schema: {$ref: "#/components/schemas/Health"}
    Stored:
      description: Created (201) or changed (200), and on the disk
      headers:
        ETag: {$ref: "#/components/headers/ETag"}
      content:
        application/json:
          schema: {$ref: "#/components/schemas/Change"}
    NotModified:
      description: The environment still has the revision that If-None-Match names
      headers:
        ETag: {$ref: "#/components/headers/ETag"}
    Invalid:
      description: "`invalid_json`, `invalid_request` or `invalid_environment`"
      content: &problem
        application/problem+json:
          schema: {$ref: "#/components/schemas/Problem"}
    Unauthorized:
      description: "`unauthorized`"
      content: *problem
    Forbidden:
      description: "`forbidden_origin`, or `read_only` for a change"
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
      description: "`internal_error`: a bug, such as a path that failed the motion check"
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
    Holes: {type: [array, "null"], items: {$ref: "#/components/schemas/Ring"}}
    NamedObstacle:
      type: object
      required: [polygon]
      additionalProperties: false
      properties:
        name: {type: [string, "null"]}
        polygon: {$ref: "#/components/schemas/Ring"}
        holes: {$ref: "#/components/schemas/Holes"}
    Obstacle:
      oneOf:
        - $ref: "#/components/schemas/Ring"
        - $ref: "#/components/schemas/NamedObstacle"
    Obstacles:
      description: They may touch, overlap, nest and cross the boundary
      type: [array, "null"]
      items: {$ref: "#/components/schemas/Obstacle"}
    Zone:
      description: An area with one or more rules
      type: object
      required: [polygon]
      additionalProperties: false
      properties:
        name: {type: [string, "null"]}
        polygon: {$ref: "#/components/schemas/Ring"}
        holes: {$ref: "#/components/schemas/Holes"}
        robots:
          description: The robots that it applies to; all by default
          type: [array, "null"]
          minItems: 1
          maxItems: 1024
          items: {type: string}
        blocked: {type: [boolean, "null"], description: An obstacle}
        speed:
          description: A limit while the footprint overlaps it, already met on entry. The lowest wins
          type: [number, "null"]
          minimum: 1.0e-12
          maximum: 1.0e+12
        cost_factor:
          description: Length counts this many times while the origin is inside. The highest wins
          type: [number, "null"]
          minimum: 1.0e-6
          maximum: 1.0e+6
        direction:
          description: While the origin is inside, its motion has no part against this angle
          type: [number, "null"]
          minimum: -1.0e+12
          maximum: 1.0e+12
    Zones: {type: [array, "null"], items: {$ref: "#/components/schemas/Zone"}}

    # ---- Poses ----
    Motion:
      description: Of the step that leaves a pose, for a differential or steered robot
      type: string
      enum: [forward, reverse, turn]
    Pose:
      description: |
        Where the footprint's origin is, and its heading. A plan's poses may have motion, time and
        speed, which a request may leave in them to no effect.
      type: object
      required: [x, "y", theta]
      additionalProperties: false
      properties:
        x: {$ref: "#/components/schemas/Coordinate"}
        "y": {$ref: "#/components/schemas/Coordinate"}
        theta: {$ref: "#/components/schemas/Coordinate"}
        motion: {$ref: "#/components/schemas/Motion"}
        time: {type: number, minimum: 0, description: "With limits, seconds from the start"}
        speed: {type: number, minimum: 0, description: "With limits, of the origin"}
    Position:
      description: A pose that, without theta, takes the cheapest heading
      type: object
      required: [x, "y"]
      additionalProperties: false
      properties:
        x: {$ref: "#/components/schemas/Coordinate"}
        "y": {$ref: "#/components/schemas/Coordinate"}
        theta: {type: [number, "null"], minimum: -1.0e+12, maximum: 1.0e+12}
    YawPose:
      description: A pose that calls its heading yaw
      type: object
      required: [x, "y", yaw]
      additionalProperties: false
      properties:
        x: {$ref: "#/components/schemas/Coordinate"}
        "y": {$ref: "#/components/schemas/Coordinate"}
        yaw: {$ref: "#/components/schemas/Coordinate"}
    RosPoint:
      description: z is not used
      type: object
      required: [x, "y"]
      additionalProperties: false
      properties:
        x: {$ref: "#/components/schemas/Coordinate"}
        "y": {$ref: "#/components/schemas/Coordinate"}
        z: {$ref: "#/components/schemas/Coordinate"}
    RosQuaternion:
      description: A member that is left out is 0, and not all may be. Only its yaw is used
      type: object
      additionalProperties: false
      properties:
        x: {$ref: "#/components/schemas/Coordinate"}
        "y": {$ref: "#/components/schemas/Coordinate"}
        z: {$ref: "#/components/schemas/Coordinate"}
        w: {$ref: "#/components/schemas/Coordinate"}
    RosPose:
      description: ROS's geometry_msgs/Pose. A goal without orientation takes the cheapest heading
      type: object
      required: [position]
      additionalProperties: false
      properties:
        position: {$ref: "#/components/schemas/RosPoint"}
        orientation: {$ref: "#/components/schemas/RosQuaternion"}
    Place:
      oneOf:  # a generated client takes the first that has its required members
        - $ref: "#/components/schemas/YawPose"
        - $ref: "#/components/schemas/Position"
        - $ref: "#/components/schemas/RosPose"
    PathPose:
      oneOf:
        - $ref: "#/components/schemas/Pose"
        - $ref: "#/components/schemas/YawPose"
        - $ref: "#/components/schemas/RosPose"
    Start:
      oneOf:
        - $ref: "#/components/schemas/Pose"
        - $ref: "#/components/schemas/YawPose"
        - $ref: "#/components/schemas/RosPose"
        - {type: string, description: A place's name}
    Goal:
      oneOf:
        - $ref: "#/components/schemas/Position"
        - $ref: "#/components/schemas/YawPose"
        - $ref: "#/components/schemas/RosPose"
        - {type: string, description: A place's name}
    Goals:
      description: One goal, or a list of which the cheapest that can be reached is taken
      oneOf:
        - $ref: "#/components/schemas/Position"
        - $ref: "#/components/schemas/YawPose"
        - $ref: "#/components/schemas/RosPose"
        - {type: string, description: A place's name}
        - {type: array, minItems: 1, items: {$ref: "#/components/schemas/Goal"}}
    Via:
      description: Poses or places to pass, in order
      type: [array, "null"]
      items: {$ref: "#/components/schemas/Goal"}

    # ---- Options ----
    RobotChoice:
      type: [string, "null"]
      description: Required unless the environment has only one
    Alpha:
      description: Cost per unit of length; 1 by default. With 0, length breaks ties
      type: [number, "null"]
      minimum: 0
      maximum: 1.0e+12
    Beta:
      description: Cost per radian; 0 by default, and then rotation breaks ties
      type: [number, "null"]
      minimum: 0
      maximum: 1.0e+12
    ReverseFactor:
      description: A length driven backward counts this many times; 2 by default
      type: [number, "null"]
      minimum: 1
      maximum: 1.0e+12
    CuspLength:
      description: Each change between forward and reverse counts as this; by default the robot's radius
      type: [number, "null"]
      minimum: 0
      maximum: 1.0e+12
    Minimize:
      description: With time, which needs the robot's limits, the cost is the duration
      type: string
      enum: [cost, time]
    Resolution:
      description: Orientation layers, at most `--max-resolution`; 36 by default
      type: [integer, "null"]
      minimum: 4
    MaxResolution:
      description: With no path, double the resolution, ending at this one
      type: [integer, "null"]
      minimum: 4
    Anytime:
      description: Go on to max_resolution after a path too; at the timeout, give the best so far
      type: [boolean, "null"]
    Refine:
      description: Improve the path in continuous space; by default a plan does, and a matrix not
      type: [boolean, "null"]
    Clearance:
      description: True distance kept from every obstacle and the boundary; 0 by default
      type: [number, "null"]
      minimum: 0
      maximum: 1.0e+12
    PreferredClearance:
      description: Kept where there is room; elsewhere the path stays in the middle
      type: [number, "null"]
      minimum: 0
      maximum: 1.0e+12
    Tolerance:
      description: How far any point of the robot may move to free a pose in collision; 0 by default
      type: [number, "null"]
      minimum: 0
      maximum: 1.0e+12
    MaxStep:
      description: Add poses so that no point of the robot moves further than this in one step
      type: [number, "null"]
      exclusiveMinimum: 0
      maximum: 1.0e+12
    Timeout:
      description: Covers queueing, building, search and printing; 30000 by default
      type: [number, "null"]
      exclusiveMinimum: 0
      maximum: 1.0e+12
    Options:
      description: What a request leaves out comes from the robot's `defaults`
      type: object
      additionalProperties: false
      properties:
        alpha: {$ref: "#/components/schemas/Alpha"}
        beta: {$ref: "#/components/schemas/Beta"}
        reverse_factor: {$ref: "#/components/schemas/ReverseFactor"}
        cusp_length: {$ref: "#/components/schemas/CuspLength"}
        minimize: {oneOf: [{$ref: "#/components/schemas/Minimize"}, {type: "null"}]}
        resolution: {$ref: "#/components/schemas/Resolution"}
        max_resolution: {$ref: "#/components/schemas/MaxResolution"}
        anytime: {$ref: "#/components/schemas/Anytime"}
        refine: {$ref: "#/components/schemas/Refine"}
        clearance: {$ref: "#/components/schemas/Clearance"}
        preferred_clearance: {$ref: "#/components/schemas/PreferredClearance"}
        start_tolerance: {$ref: "#/components/schemas/Tolerance"}
        via_tolerance: {$ref: "#/components/schemas/Tolerance"}
        goal_tolerance: {$ref: "#/components/schemas/Tolerance"}
        max_step: {$ref: "#/components/schemas/MaxStep"}
        timeout_ms: {$ref: "#/components/schemas/Timeout"}
    OrderRequest:
      description: Plan a motion that a VDA 5050 order can describe, and answer with that order too
      type: object
      required: [version, manufacturer, serialNumber, orderId, mapId]
      additionalProperties: false
      properties:
        version: {type: string, enum: [2.0.0, 2.1.0, 3.0.0]}
        manufacturer: {type: string}
        serialNumber: {type: string}
        orderId: {type: string}
        mapId: {type: string}
        headerId: {type: [integer, "null"], format: int64, minimum: 0, maximum: 4294967295}
        orderUpdateId: {type: [integer, "null"], format: int64, minimum: 0, maximum: 4294967295}
        firstNodeId:
          description: For an update, the last base node of the order before
          type: [string, "null"]
          minLength: 1
        firstSequenceId:
          description: That node's sequenceId, from which the update numbers on
          type: [integer, "null"]
          format: int64
          minimum: 0
          maximum: 2147483646
          multipleOf: 2
        baseLength:
          description: What follows the first node at or beyond this length is not released
          type: [number, "null"]
          minimum: 0
          maximum: 1.0e+12
        allowedDeviationXY:
          description: For every node; 0 by default. The first node's always covers the move to it
          type: [number, "null"]
          minimum: 0
          maximum: 1.0e+12
        allowedDeviationTheta:
          description: The same for headings
          type: [number, "null"]
          minimum: 0
          maximum: 3.141592654
        trajectory:
          description: |
            Whether the robot follows NURBS. A steered one must, and does by default. Without, a
            differential one gets lines and turns on the spot.
          type: [boolean, "null"]

    # ---- Environments ----
    DriveType:
      type: string
      enum: [holonomic, differential, steered]
    Drive:
      description: |
        Holonomic by default. A differential or steered robot moves along its heading; its origin
        is the middle of the fixed axle, and +x is forward.
      type: object
      additionalProperties: false
      properties:
        type: {$ref: "#/components/schemas/DriveType"}
        turning_radius:
          description: The least, of the origin. A steered robot needs it, and no other has one
          type: [number, "null"]
          minimum: 1.0e-12
          maximum: 1.0e+12
        reverse: {type: [boolean, "null"], description: Whether it may drive backward; true by default}
    Limits:
      description: Per second. With them, paths have times and speeds
      type: object
      required: [speed, turn_rate]
      additionalProperties: false
      properties:
        speed: {type: number, minimum: 1.0e-12, maximum: 1.0e+12}
        turn_rate: {type: number, minimum: 1.0e-12, maximum: 1.0e+12}
        reverse_speed:
          description: As speed by default
          type: [number, "null"]
          minimum: 1.0e-12
          maximum: 1.0e+12
        acceleration:
          description: Of the origin, in any direction; unbounded by default
          type: [number, "null"]
          minimum: 1.0e-12
          maximum: 1.0e+12
    Robot:
      type: object
      required: [footprint]
      additionalProperties: false
      properties:
        footprint: {$ref: "#/components/schemas/Ring", description: At most 1024 corners}
        drive: {oneOf: [{$ref: "#/components/schemas/Drive"}, {type: "null"}]}
        limits: {oneOf: [{$ref: "#/components/schemas/Limits"}, {type: "null"}]}
        defaults: {oneOf: [{$ref: "#/components/schemas/Options"}, {type: "null"}]}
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
        zones: {$ref: "#/components/schemas/Zones"}
        robots:
          type: object
          maxProperties: 1024
          propertyNames: {$ref: "#/components/schemas/Name"}
          additionalProperties: {$ref: "#/components/schemas/Robot"}
        places:
          title: Places
          type: [object, "null"]
          propertyNames: {minLength: 1}
          additionalProperties: {$ref: "#/components/schemas/Place"}
        unit:
          description: Of length, such as m. Pictures and the viewer show it; nothing is converted
          type: [string, "null"]
          maxLength: 16
        projection:
          description: How an import turned degrees into these coordinates; kept, and not used
          type: [object, "null"]
        description: {type: [string, "null"]}
        $schema: {type: [string, "null"]}
    Change:
      type: object
      required: [name, revision, warnings]
      properties:
        name: {$ref: "#/components/schemas/Name"}
        revision: {$ref: "#/components/schemas/Revision"}
        warnings: {$ref: "#/components/schemas/Warnings"}
    MapUpload:
      description: A map to import, with the flags of `rvgd import` as parts
      type: object
      required: [map]
      properties:
        map:
          description: >-
            ROS map_server YAML, GeoJSON, WKT, CSV with WKT, DXF, GeoPackage, a zipped shapefile or
            an environment
          type: string
          format: binary
        image: {type: string, format: binary, description: "The YAML's PGM, PNG, BMP or JPEG"}
        keepout: {type: string, format: binary, description: "A keep-out mask's YAML"}
        keepout_image: {type: string, format: binary, description: That mask's image}
        footprint: {type: string, description: "As Nav2 writes it: [[0.3, 0.2], ...]"}
        radius: {type: string, description: Of a round robot}
        robot: {type: string, description: The robot's name}
        unknown: {type: string, enum: [blocked, free], description: A ROS map's unknown pixels}
        tolerance: {type: string, description: How far an outline may grow}
        select: {type: string, description: "KEY=A,B&KEY=C, or features' numbers: the obstacles; may repeat"}
        exclude: {type: string, description: "As select: the features to drop; may repeat"}
        boundary: {type: string, description: "As select, or a polygon: the floor"}
        margin: {type: string, description: "With no floor, the room round the obstacles"}
        line_width: {type: string, description: The thickness of walls that are drawn as lines}
        project: {type: string, description: "true: project degrees to local metres"}
        origin: {type: string, description: "LONGITUDE,LATITUDE of the projection"}
        planar: {type: string, description: "true: the coordinates are not degrees"}
        robot_file:
          description: Nav2 parameters, or a VDA 5050 factsheet
          type: string
          format: binary
        drive: {$ref: "#/components/schemas/DriveType"}
        turning_radius: {type: string, description: "Of a steered robot, which it implies"}
        reverse: {type: string, description: "false: the robot cannot reverse"}
        speed: {type: string, description: The robot's top speed}
        turn_rate: {type: string, description: "Its top rate of turn, in radians per second"}
        zones: {type: string, format: binary, description: A VDA 5050 zone set}
        speed_mask: {type: string, format: binary, description: "A Nav2 speed mask's YAML"}
        speed_mask_image: {type: string, format: binary, description: That mask's image}
        speed_filter: {type: string, description: "TYPE,BASE,MULTIPLIER of Nav2's speed filter"}
        scale: {type: string, description: Map units per unit of the file}
        despeckle: {type: string, description: "The largest speck to drop, in pixels"}
    Polyline: {type: array, items: {type: array, items: {type: number}}}
    ImportFeature:
      type: object
      required: [index, properties, role, polygons, lines]
      properties:
        index: {type: integer, description: "Its number from 1, for boundary, select and exclude"}
        properties: {type: object, additionalProperties: true}
        role: {type: string, enum: [boundary, obstacle, ignored]}
        polygons:
          description: Each is its outer ring and then its holes
          type: array
          items: {type: array, items: {$ref: "#/components/schemas/Polyline"}}
        lines: {type: array, items: {$ref: "#/components/schemas/Polyline"}}
    ImportRefusal:
      description: What a PUT of this form would be refused with
      type: object
      required: [code, detail]
      properties:
        code: {$ref: "#/components/schemas/Code"}
        detail: {type: string}
        pointer: {type: string}
    ImportPreview:
      type: object
      required: [features, omitted_features, warnings]
      properties:
        features:
          description: In map units and in the file's order. Empty for a ROS map or an environment
          type: array
          items: {$ref: "#/components/schemas/ImportFeature"}
        omitted_features: {type: integer, description: The smallest are left out of a very large drawing}
        environment: {$ref: "#/components/schemas/Environment"}
        error: {$ref: "#/components/schemas/ImportRefusal"}
        warnings: {$ref: "#/components/schemas/Warnings"}
    EnvironmentSummary:
      type: object
      required: [name, robots]
      properties:
        name: {type: string}
        revision: {$ref: "#/components/schemas/Revision"}
        robots: {type: array, items: {type: string}}
        error: {type: string}
    EnvironmentList:
      type: object
      required: [environments]
      properties:
        environments: {type: array, items: {$ref: "#/components/schemas/EnvironmentSummary"}}
    GraphRequest:
      type: object
      additionalProperties: false
      properties:
        robot: {$ref: "#/components/schemas/RobotChoice"}
        resolution: {$ref: "#/components/schemas/Resolution"}
        clearance: {$ref: "#/components/schemas/Clearance"}
    GraphList:
      type: object
      required: [graphs]
      properties:
        graphs: {type: array, items: {$ref: "#/components/schemas/Graph"}}
    Graph:
      type: object
      required: [robot, resolution, clearance, state, progress, vertices, edges, bytes, build_ms]
      properties:
        robot: {type: string}
        resolution: {type: integer}
        clearance: {type: number}
        state: {type: string, enum: [building, ready, failed]}
        progress: {type: number, minimum: 0, maximum: 1}
        layers: {type: integer, description: "How many, with those at the angles of tight aisles"}
        vertices: {type: integer}
        edges: {type: integer}
        bytes: {type: integer, format: int64}
        build_ms: {type: number}
        error: {type: string, description: Why it failed}
    Layer:
      type: object
      required: [layer, layers, theta, grown, vertices, edges, truncated]
      properties:
        layer: {type: integer, description: Its index from 0}
        layers: {type: integer, description: How many the graph has}
        theta: {type: number, description: Its heading}
        grown:
          description: Convex rings, whose union is where the robot hits a wall
          type: array
          items: {type: array, items: {$ref: "#/components/schemas/Point"}}
        vertices: {type: array, items: {$ref: "#/components/schemas/Point"}}
        edges:
          description: Each is x0, y0, x1, y1
          type: array
          items: {type: array, minItems: 4, maxItems: 4, items: {type: number}}
        truncated: {type: boolean, description: A list reached 50000 items; narrow the window}

    # ---- Requests and answers ----
    Warnings: {type: array, items: {type: string}}
    PlanRequest:
      type: object
      required: [environment, start, goal]
      additionalProperties: false
      properties:
        environment: {type: string}
        robot: {$ref: "#/components/schemas/RobotChoice"}
        start: {$ref: "#/components/schemas/Start"}
        goal: {$ref: "#/components/schemas/Goals"}
        via: {$ref: "#/components/schemas/Via"}
        obstacles: {$ref: "#/components/schemas/Obstacles"}
        zones: {$ref: "#/components/schemas/Zones"}
        vda5050: {oneOf: [{$ref: "#/components/schemas/OrderRequest"}, {type: "null"}]}
        alpha: {$ref: "#/components/schemas/Alpha"}
        beta: {$ref: "#/components/schemas/Beta"}
        reverse_factor: {$ref: "#/components/schemas/ReverseFactor"}
        cusp_length: {$ref: "#/components/schemas/CuspLength"}
        minimize: {oneOf: [{$ref: "#/components/schemas/Minimize"}, {type: "null"}]}
        resolution: {$ref: "#/components/schemas/Resolution"}
        max_resolution: {$ref: "#/components/schemas/MaxResolution"}
        anytime: {$ref: "#/components/schemas/Anytime"}
        refine: {$ref: "#/components/schemas/Refine"}
        clearance: {$ref: "#/components/schemas/Clearance"}
        preferred_clearance: {$ref: "#/components/schemas/PreferredClearance"}
        start_tolerance: {$ref: "#/components/schemas/Tolerance"}
        via_tolerance: {$ref: "#/components/schemas/Tolerance"}
        goal_tolerance: {$ref: "#/components/schemas/Tolerance"}
        max_step: {$ref: "#/components/schemas/MaxStep"}
        timeout_ms: {$ref: "#/components/schemas/Timeout"}
    Leg:
      description: The part of a path that ends at a via or at the goal
      type: object
      required: [pose, length, rotation, cost]
      properties:
        pose: {type: integer, minimum: 0, description: The index of its last pose in the path}
        length: {type: number, minimum: 0}
        rotation: {type: number, minimum: 0}
        cost: {type: number, minimum: 0}
        duration: {type: number, minimum: 0, description: With limits}
        via_moved: {type: number, description: "The distance, if via_tolerance shifted its via"}
        via_turned: {type: number, description: "The angle's size, if it turned that via"}
    Timing:
      type: object
      required: [queue_ms, graph_ms, search_ms, refine_ms]
      properties:
        queue_ms: {type: number}
        graph_ms: {type: number}
        search_ms: {type: number}
        refine_ms: {type: number}
    Plan:
      type: object
      required: [path, length, rotation, cost, legs, resolution, revision, graph, timing]
      properties:
        path:
          description: |
            In a holonomic robot's step x, y and theta change linearly and together. Any other
            robot's step is the one circular arc, line or turn on the spot that joins its poses. A
            step turns the short way and by at most pi/2. That whole motion is collision-free.
            Theta is in (-pi, pi].
          type: array
          minItems: 1
          items: {$ref: "#/components/schemas/Pose"}
        length: {type: number, minimum: 0}
        rotation: {type: number, minimum: 0}
        cost: {type: number, minimum: 0}
        reverse_length: {type: number, minimum: 0, description: For a differential or steered robot}
        cusps: {type: integer, minimum: 0, description: Its changes between forward and reverse}
        duration: {type: number, minimum: 0, description: "With limits, in seconds"}
        legs:
          description: One for each via, and one for the goal
          type: array
          minItems: 1
          items: {$ref: "#/components/schemas/Leg"}
        goal_index: {type: integer, minimum: 0, description: "Of the goal reached, if goal was a list"}
        start_moved: {type: number, description: "The distance, if start_tolerance shifted the start"}
        start_turned: {type: number, description: "The angle's size, if it turned the start"}
        goal_moved: {type: number, description: "The distance, if goal_tolerance shifted the goal"}
        goal_turned: {type: number, description: "The angle's size, if it turned the goal"}
        resolution: {type: integer, description: The finest that was searched}
        revision: {$ref: "#/components/schemas/Revision"}
        graph:
          description: Whether this request had a graph built, or read from the cache on the disk
          type: string
          enum: [memory, store, built]
        timing: {$ref: "#/components/schemas/Timing"}
        warnings: {$ref: "#/components/schemas/Warnings"}
        order:
          description: With `vda5050`, an order by that version's schema
          type: object
          additionalProperties: true
    MatrixRequest:
      description: Each cell is planned as `/plan` would, but `refine` is false by default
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
        zones: {$ref: "#/components/schemas/Zones"}
        vda5050: {oneOf: [{$ref: "#/components/schemas/OrderRequest"}, {type: "null"}]}
        alpha: {$ref: "#/components/schemas/Alpha"}
        beta: {$ref: "#/components/schemas/Beta"}
        reverse_factor: {$ref: "#/components/schemas/ReverseFactor"}
        cusp_length: {$ref: "#/components/schemas/CuspLength"}
        minimize: {oneOf: [{$ref: "#/components/schemas/Minimize"}, {type: "null"}]}
        resolution: {$ref: "#/components/schemas/Resolution"}
        max_resolution: {$ref: "#/components/schemas/MaxResolution"}
        anytime: {$ref: "#/components/schemas/Anytime"}
        refine: {$ref: "#/components/schemas/Refine"}
        clearance: {$ref: "#/components/schemas/Clearance"}
        preferred_clearance: {$ref: "#/components/schemas/PreferredClearance"}
        start_tolerance: {$ref: "#/components/schemas/Tolerance"}
        via_tolerance: {$ref: "#/components/schemas/Tolerance"}
        goal_tolerance: {$ref: "#/components/schemas/Tolerance"}
        max_step: {$ref: "#/components/schemas/MaxStep"}
        timeout_ms: {$ref: "#/components/schemas/Timeout"}
    Table:
      description: A row for each start; null where there is no path
      type: array
      items: {type: array, items: {type: [number, "null"]}}
    PoseError:
      description: A bad pose or an unknown place, by its index
      type: object
      required: [code]
      properties:
        start: {type: integer}
        goal: {type: integer}
        code: {$ref: "#/components/schemas/Code"}
    Matrix:
      description: It has durations if the robot has limits
      type: object
      required: [costs, lengths, rotations, errors, revision]
      properties:
        costs: {$ref: "#/components/schemas/Table"}
        lengths: {$ref: "#/components/schemas/Table"}
        rotations: {$ref: "#/components/schemas/Table"}
        durations: {$ref: "#/components/schemas/Table"}
        errors: {type: array, items: {$ref: "#/components/schemas/PoseError"}}
        revision: {$ref: "#/components/schemas/Revision"}
        warnings: {$ref: "#/components/schemas/Warnings"}
    ValidateRequest:
      type: object
      required: [environment, path]
      additionalProperties: false
      properties:
        environment: {type: string}
        robot: {$ref: "#/components/schemas/RobotChoice"}
        path: {type: array, minItems: 1, items: {$ref: "#/components/schemas/PathPose"}}
        tolerance:
          description: A path that is wrong by no more than this length passes; 0 by default
          type: [number, "null"]
          minimum: 0
          maximum: 1.0e+12
        clearance: {$ref: "#/components/schemas/Clearance"}
        obstacles: {$ref: "#/components/schemas/Obstacles"}
        zones: {$ref: "#/components/schemas/Zones"}
        timeout_ms: {$ref: "#/components/schemas/Timeout"}
    Verdict:
      description: An invalid path has a reason, its first bad step, and the pose that this step reaches
      type: object
      required: [valid, revision]
      properties:
        valid: {type: boolean}
        length: {type: number, description: Of a valid path}
        rotation: {type: number, description: Of a valid path}
        reverse_length: {type: number, description: Of a differential or steered robot's valid path}
        cusps: {type: integer, description: Of a differential or steered robot's valid path}
        duration: {type: number, description: "Of a valid path, with limits"}
        reason: {type: string, enum: [collision, sideways, turning_radius, reverse, zone]}
        step: {type: integer, description: The first step that is wrong runs from this pose}
        pose: {$ref: "#/components/schemas/Pose"}
        zone: {$ref: "#/components/schemas/ZoneAtFault"}
        revision: {$ref: "#/components/schemas/Revision"}
        warnings: {$ref: "#/components/schemas/Warnings"}

    Health:
      type: object
      required: [status]
      properties:
        status: {type: string, enum: [ok]}
        prebuilds_failed: {type: integer, description: Only from /readyz}
        warnings: {$ref: "#/components/schemas/Warnings"}

    # ---- Errors ----
    ZoneAtFault:
      description: >-
        The name of the zone that stands in the way. One without a name goes by its index, as
        `zones[3]` or `the request's zones[0]`
      type: string
    Code:
      type: string
      enum:
        [invalid_json, invalid_request, invalid_environment, unauthorized, read_only,
         forbidden_origin, not_found, unknown_environment, unknown_robot, unknown_place,
         method_not_allowed, revision_mismatch, limit_exceeded, no_path, start_in_collision,
         goal_in_collision, via_in_collision, start_outside_boundary, goal_outside_boundary,
         internal_error, overloaded, timeout, shutting_down, storage_failed]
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
        leg: {type: integer, description: "With no_path, the index of the leg that failed"}
        zone: {$ref: "#/components/schemas/ZoneAtFault"}
        request_id: {type: string}

# The APIs that forms may send to. Nothing outside these is ever contacted.
targets:
  api:
    # Put your own API's URL here. This is the sample that `formsink demo` runs.
    url: http://127.0.0.1:9000/helpdesk/
    # auth: { type: bearer, token: "${API_TOKEN}" } # Read from the environment.
    allowUnsigned: false # Only your form files reach it, and no visitor's own ddc.* post.

  # For the second example, forms/comment.yaml, and for ddc.* forms: the demo's Atom blog.
  blog:
    url: http://127.0.0.1:9000/api/

# Each <name>.yaml in this folder is served at /forms/<name>.
forms: ./forms

# The sites whose pages may post here, besides this service itself.
origins: []

# The rest is for the second example too. Its form edits an XML document from `templates`,
# at places that a file in `profiles` names.
templates: ./templates
profiles: ./profiles

# Served at /lists/<name>, to anyone who can reach the service.
lists:
  comments: { source: "http://127.0.0.1:9000/api/comments", profile: blog }
